import java.lang.invoke.MethodHandles;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.metastore.txn.TxnDbUtil;
import org.apache.hive.service.cli.thrift.ThriftCLIService;
import org.apache.hive.service.server.HiveServer2;

/** Hive's own server. Its own launcher ignores the address that it is to bind, and listens on all. */
public class HiveServer {
  public static void main(String[] arguments) throws Exception {
    var settings = new HiveConf();
    TxnDbUtil.prepDb(settings);
    var server = new HiveServer2();
    server.init(settings);
    // Reflection would load the types of all its fields, Jetty's among them.
    var host = MethodHandles.privateLookupIn(ThriftCLIService.class, MethodHandles.lookup())
        .findVarHandle(ThriftCLIService.class, "hiveHost", String.class);
    for (var service : server.getServices()) {
      if (service instanceof ThriftCLIService thrift) host.set(thrift, "127.0.0.1");
    }
    server.start();
  }
}
