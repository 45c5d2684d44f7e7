<?xml version="1.0" encoding="UTF-8"?>
<!-- Liberty's Admin Center, at /adminCenter over HTTPS. Copy this file to configDropins/defaults/, and set both variables. -->
<server description="Admin Center">
  <featureManager>
    <feature>adminCenter-1.0</feature>
  </featureManager>

  <quickStartSecurity userName="${ADMIN_CENTER_USER}" userPassword="${ADMIN_CENTER_PASSWORD}"/>
</server>
