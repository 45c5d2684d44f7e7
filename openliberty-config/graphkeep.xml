<?xml version="1.0" encoding="UTF-8"?>
<!-- Copy this file to configDropins/defaults/ of a server, and graphkeep.war to its apps/ folder. -->
<server description="Graphkeep application">
  <featureManager>
    <feature>restfulWS-3.1</feature>
    <feature>servlet-6.0</feature>
    <feature>cdi-4.0</feature>
    <feature>enterpriseBeansLite-4.0</feature>
    <feature>concurrent-3.0</feature>
    <feature>jndi-1.0</feature>
    <feature>xmlBinding-4.0</feature>
    <feature>persistenceContainer-3.1</feature>
    <feature>mpConfig-3.1</feature>
    <feature>mpHealth-4.0</feature>
    <feature>mpMetrics-5.1</feature>
    <feature>mpOpenAPI-3.1</feature>
  </featureManager>

  <variable name="graphkeep.contextRoot" defaultValue="/graphkeep"/>

  <webApplication id="graphkeep" location="graphkeep.war" contextRoot="${graphkeep.contextRoot}">
    <!--
      Settings may go here, or in the environment. A relative path starts at the server's output folder.
      <appProperties>
        <property name="graph.data.path" value="/var/lib/graphkeep"/>
      </appProperties>
    -->
  </webApplication>

  <!-- Liberty would unzip a gzipped body itself, and then cut it off at the zipped length. -->
  <httpOptions id="defaultHttpOptions" autoDecompression="false"/>

  <!-- Searching every library for beans slows the start. Remove this line if another application relies on it. -->
  <cdi enableImplicitBeanArchives="false"/>
</server>
