<?xml version="1.0" encoding="UTF-8"?>
<!--
  For GRAPH_DB_JNDI=jdbc/graphkeep. Copy this file to configDropins/overrides/, put the PostgreSQL driver in
  shared/resources/postgresql/, and set the three variables in server.env.
-->
<server description="Graphkeep data source">
  <featureManager>
    <feature>jdbc-4.3</feature>
  </featureManager>

  <variable name="graphkeep.driver.dir" defaultValue="${shared.resource.dir}/postgresql"/>

  <library id="postgresql">
    <fileset dir="${graphkeep.driver.dir}" includes="postgresql-*.jar"/>
  </library>

  <dataSource jndiName="jdbc/graphkeep" transactional="false" isolationLevel="TRANSACTION_READ_COMMITTED" validationTimeout="1s">
    <jdbcDriver libraryRef="postgresql"/>
    <connectionManager connectionTimeout="2s"/>
    <properties.postgresql URL="${GRAPHKEEP_JDBC_URL}" user="${GRAPHKEEP_JDBC_USER}" password="${GRAPHKEEP_JDBC_PASSWORD}"
                           connectTimeout="2s" socketTimeout="60s"/>
  </dataSource>
</server>
