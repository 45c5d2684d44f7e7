<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE payara-web-app PUBLIC "-//Payara.fish//DTD Payara Server 4 Servlet 3.0//EN" "https://docs.payara.fish/schemas/payara-web-app_4.dtd">
<payara-web-app>
  <!-- Payara has an older Jackson of its own, which would otherwise win. -->
  <class-loader delegate="false"/>
  <scanning-exclude>*</scanning-exclude>
</payara-web-app>
