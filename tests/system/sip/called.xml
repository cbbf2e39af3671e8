<?xml version="1.0" encoding="UTF-8"?>
<!-- Whoever Asterisk calls. It reports each call, and the test says by INFO what to do: ring, answer, refuse or hang up. -->
<scenario name="called">
  <recv request="INVITE">
    <action>
      <ereg regexp="INVITE sip:([^@]+)@" search_in="msg" assign_to="all,number"/>
      <ereg regexp="m=audio ([0-9]+)" search_in="msg" assign_to="all,port"/>
      <ereg regexp=".*" search_in="hdr" header="Via:" assign_to="via"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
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
  <nop><action><log message="sip called [call_id] [$port] [$number]"/></action></nop>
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
  <send test="rings" next="waiting"><![CDATA[
    SIP/2.0 180 Ringing
    Via:[$via]
    From:[$from]
    To:[$to];tag=[call_number]
    Call-ID: [call_id]
    CSeq:[$cseq]
    Contact: <sip:[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <nop next="answer"/>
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
  <recv request="BYE" optional="true" next="dropped"/>
  <recv request="INFO"/>
  <send retrans="500"><![CDATA[
    BYE sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From:[$to];tag=[call_number]
    To:[$from]
    Call-ID: [call_id]
    CSeq: 1 BYE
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
