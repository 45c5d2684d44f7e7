<?xml version="1.0" encoding="UTF-8"?>
<!--
  For GRAPH_AUTH=jwt. Copy this file to configDropins/defaults/, and set MP_JWT_VERIFY_ISSUER and
  MP_JWT_VERIFY_PUBLICKEY_LOCATION in server.env. A server that has its own mpJwt element needs only the feature.
  The server must have a default key store, as one from "server create" does. Without it, every token is ignored.
-->
<server description="Graphkeep tokens">
  <featureManager>
    <feature>mpJwt-2.1</feature>
  </featureManager>

  <!-- Each request brings its own token, so no sign-on cookie is handed out. -->
  <webAppSecurity singleSignonEnabled="false"/>
</server>
