<?xml version="1.0" encoding="UTF-8"?>
<!-- A phone signs in, and asks to be called at [phones]. -->
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <sip:[service]@[remote_ip]>;tag=1
    To: <sip:[service]@[remote_ip]>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Max-Forwards: 70
    Contact: <sip:[service]@[phones]>
    Expires: [seconds]
    Content-Length: 0
  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <sip:[service]@[remote_ip]>;tag=1
    To: <sip:[service]@[remote_ip]>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Max-Forwards: 70
    Contact: <sip:[service]@[phones]>
    Expires: [seconds]
    [authentication]
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
</scenario>
