import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.Executors;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.hive.thriftserver.HiveThriftServer2;

/** Spark's Thrift Server, and beside it a port through which tests write without the product or a second JVM. */
public class Server {
  public static void main(String[] arguments) throws IOException {
    SparkSession spark = SparkSession.builder().enableHiveSupport().getOrCreate();
    HiveThriftServer2.startWithSparkSession(spark, true);
    HttpServer writer = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])), 0);
    writer.createContext("/", exchange -> answer(spark.newSession(), exchange));
    writer.setExecutor(Executors.newCachedThreadPool());
    writer.start();
  }

  /** Runs the statements, which NUL separates, and answers with the last one's rows as JSON. */
  static void answer(SparkSession session, HttpExchange exchange) throws IOException {
    SparkSession.setActiveSession(session);
    int status = 200;
    String body = "";
    try {
      for (String statement : new String(exchange.getRequestBody().readAllBytes(), UTF_8).split("\0")) {
        var result = session.sql(statement);
        body = result.columns().length == 0 ? "[]" : result.toJSON().collectAsList().toString();
      }
    } catch (Throwable failure) {
      status = 400;
      body = failure.toString();
    }
    exchange.sendResponseHeaders(status, 0);
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }
}
