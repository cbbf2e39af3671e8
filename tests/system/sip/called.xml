<?xml version="1.0" encoding="UTF-8"?>
<!-- Whoever Asterisk calls. It reports each call, and the test says by INFO what to do: ring, answer, refuse, hold, transfer or hang up. -->
<scenario name="called">
  <recv request="INVITE">
    <action>
      <ereg regexp="INVITE sip:([^@]+)@" search_in="msg" assign_to="all,number"/>
      <ereg regexp="m=audio ([0-9]+)" search_in="msg" assign_to="all,port"/>
      <ereg regexp=".*" search_in="hdr" header="Via:" assign_to="via"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
      <ereg regexp="sip:([^@]+)@" search_in="hdr" header="From:" assign_to="all,shown"/>
      <ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/>
      <ereg regexp=".*" search_in="hdr" header="CSeq:" assign_to="cseq"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 100 Trying
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <nop><action><log message="sip called [call_id] [$port] [$number] [$shown]"/></action></nop>
  <label id="waiting"/>
  <recv request="CANCEL" optional="true" next="cancelled"/>
  <recv request="INFO">
    <action>
      <ereg regexp="[0-9]+" search_in="hdr" header="X-Audio:" assign_to="audio"/>
      <ereg regexp="[0-9]+" search_in="hdr" header="X-Status:" assign_to="status"/>
      <todouble assign_to="code" variable="status"/>
      <test assign_to="rings" variable="code" compare="equal" value="180"/>
      <test assign_to="is_busy" variable="code" compare="equal" value="486"/>
      <test assign_to="is_unknown" variable="code" compare="equal" value="404"/>
    </action>
  </recv>
  <nop test="is_busy" next="busy"/>
  <nop test="is_unknown" next="unknown"/>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <nop test="rings" next="ringing"/>
  <nop next="answer"/>
  <label id="ringing"/>
  <nop next="waiting"><action><log message="sip ready [call_id]"/></action></nop>
  <label id="busy"/>
  <send next="refused"><![CDATA[
    SIP/2.0 486 Busy Here
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <label id="unknown"/>
  <send next="refused"><![CDATA[
    SIP/2.0 404 Not Found
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <label id="cancelled"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <send><![CDATA[
    SIP/2.0 487 Request Terminated
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <label id="refused"/>
  <recv request="ACK" next="ended"/>
  <label id="answer"/>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [$audio] RTP/AVP 8
    a=rtpmap:8 PCMA/8000
  ]]></send>
  <recv request="ACK"/>
  <nop><action><log message="sip up [call_id] [$port]"/></action></nop>
  <label id="talking"/>
  <recv request="BYE" optional="true" next="dropped"/>
  <recv request="NOTIFY" optional="true" next="notified">
    <action><ereg regexp="terminated" search_in="hdr" header="Subscription-State:" assign_to="is_done"/></action>
  </recv>
  <recv response="202" optional="true" next="talking"/>
  <recv request="INFO">
    <action>
      <ereg regexp="[0-9]+" search_in="hdr" header="CSeq:" assign_to="count"/>
      <ereg regexp="[^ ]+" search_in="hdr" header="X-Detail:" assign_to="detail"/>
      <ereg regexp="[0-9]+" search_in="hdr" header="X-Status:" assign_to="status"/>
      <todouble assign_to="code" variable="status"/>
      <test assign_to="hangs_up" variable="code" compare="equal" value="0"/>
      <test assign_to="holds" variable="code" compare="equal" value="1"/>
    </action>
  </recv>
  <nop test="hangs_up" next="bye"/>
  <nop test="holds" next="hold"/>
  <send next="talking"><![CDATA[
    REFER sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From:[$to];tag=[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: [$count] REFER
    Max-Forwards: 70
    Contact: <sip:[local_ip]:[local_port]>
    Refer-To: <sip:[$detail]>
    Content-Length: 0
  ]]></send>
  <label id="notified"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <nop test="is_done" next="bye"/>
  <nop next="talking"/>
  <label id="hold"/>
  <send retrans="500"><![CDATA[
    INVITE sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From:[$to];tag=[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: [$count] INVITE
    Max-Forwards: 70
    Contact: <sip:[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 [$count] IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [$audio] RTP/AVP 8
    a=rtpmap:8 PCMA/8000
    a=[$detail]
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
  <send><![CDATA[
    ACK sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From:[$to];tag=[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: [$count] ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <nop next="talking"><action><log message="sip ready [call_id]"/></action></nop>
  <label id="bye"/>
  <send retrans="500"><![CDATA[
    BYE sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From:[$to];tag=[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: 999999 BYE
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="200" next="ended"/>
  <label id="dropped"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <label id="ended"/>
  <nop><action><log message="sip ended [call_id]"/></action></nop>
  <Reference variables="all"/>
</scenario>
