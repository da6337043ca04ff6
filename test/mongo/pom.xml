<!-- Names the MongoDB-compatible server that `npm run test:mongo` installs. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>basketmill</groupId>
  <artifactId>mongo-tests</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>de.bwaldvogel</groupId>
      <artifactId>mongo-java-server-memory-backend</artifactId>
      <version>1.47.0</version>
    </dependency>
  </dependencies>
</project>
