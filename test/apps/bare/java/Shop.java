import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.logging.Logger;

/** Serves one request, which it sends itself. */
public class Shop {
  public static void main(String[] args) throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/books", exchange -> {
      Logger.getLogger("shop").info("Found the book");
      exchange.sendResponseHeaders(200, -1);
      exchange.close();
    });
    server.start();
    URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/books/7").toURL().openStream().close();
    server.stop(1);
    System.out.println(System.getProperty("greeting"));
  }
}
