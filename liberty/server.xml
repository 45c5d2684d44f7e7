<?xml version="1.0" encoding="UTF-8"?>
<!-- The server that "graphkeep serve" runs. The application and its features come from ../openliberty-config. -->
<server description="Graphkeep">
  <variable name="graphkeep.host" defaultValue="127.0.0.1"/>
  <variable name="graphkeep.port" defaultValue="3010"/>

  <httpEndpoint id="defaultHttpEndpoint" host="${graphkeep.host}" httpPort="${graphkeep.port}" httpsPort="-1"
                httpOptionsRef="defaultHttpOptions"/>
  <!-- Liberty verifies no token until it has a key store. This one is made at each start, and secures nothing. -->
  <keyStore id="defaultKeyStore" password="${graphkeep.keyStorePassword}"/>
  <ssl id="defaultSSLConfig" keyStoreRef="defaultKeyStore" trustDefaultCerts="true"/>

  <mpMetrics authentication="false"/>
  <httpDispatcher enableWelcomePage="false"/>
  <applicationManager startTimeout="10m"/>
  <applicationMonitor updateTrigger="disabled" dropinsEnabled="false"/>
  <config updateTrigger="disabled"/>
</server>
