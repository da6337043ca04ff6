import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.MongoVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import java.util.List;

/** Serves on a free loopback port, prints the port, and stops when standard input closes. */
public class Server {
  /** The driver needs wire version 9, and the server's own presets announce at most 8. */
  static class Version44 implements MongoVersion {
    public List<Integer> getVersionArray() {
      return List.of(4, 4, 0);
    }

    public int getWireVersion() {
      return 9;
    }
  }

  public static void main(String[] args) throws Exception {
    MongoServer server = new MongoServer(new MemoryBackend().version(new Version44()));
    server.bind("127.0.0.1", 0);
    System.out.println(server.getLocalAddress().getPort());
    System.in.readAllBytes();
    server.shutdownNow();
  }
}
