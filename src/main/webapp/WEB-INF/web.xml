<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-app_6_0.xsd"
         version="6.0">
  <display-name>Graphkeep</display-name>

  <!-- No library holds a web fragment, and searching them all for one slows the start. -->
  <absolute-ordering/>

  <listener>
    <listener-class>dev.graphkeep.runtime.Shutdown</listener-class>
  </listener>

  <filter>
    <filter-name>access</filter-name>
    <filter-class>dev.graphkeep.http.AccessFilter</filter-class>
    <async-supported>true</async-supported>
  </filter>
  <filter>
    <filter-name>events</filter-name>
    <filter-class>dev.graphkeep.rest.EventsFilter</filter-class>
    <async-supported>true</async-supported>
  </filter>
  <filter-mapping>
    <filter-name>access</filter-name>
    <url-pattern>/*</url-pattern>
  </filter-mapping>
  <filter-mapping>
    <filter-name>events</filter-name>
    <url-pattern>/api/graphs/*</url-pattern>
  </filter-mapping>

  <servlet>
    <servlet-name>sign-in</servlet-name>
    <servlet-class>dev.graphkeep.http.SignInServlet</servlet-class>
  </servlet>
  <servlet-mapping>
    <servlet-name>sign-in</servlet-name>
    <url-pattern>/sign-in.json</url-pattern>
  </servlet-mapping>

  <servlet>
    <servlet-name>error</servlet-name>
    <servlet-class>dev.graphkeep.http.ErrorServlet</servlet-class>
    <async-supported>true</async-supported>
  </servlet>
  <servlet-mapping>
    <servlet-name>error</servlet-name>
    <url-pattern>/error</url-pattern>
  </servlet-mapping>
  <error-page>
    <location>/error</location>
  </error-page>

  <welcome-file-list>
    <welcome-file>index.html</welcome-file>
  </welcome-file-list>
</web-app>
