import java.lang.reflect.*;
import java.math.BigDecimal;
import java.sql.*;
import java.util.*;
import java.util.logging.Logger;

/** `jdbc:lossy:FAULT:h2:…` is H2's driver with one fault of the kinds that real drivers and gateways have. */
public final class LossyDriver implements Driver {
  public boolean acceptsURL(String url) {
    return url.startsWith("jdbc:lossy:");
  }

  public Connection connect(String url, Properties properties) throws SQLException {
    String[] parts = url.split(":", 4);
    return (Connection) wrap(Connection.class, new org.h2.Driver().connect("jdbc:" + parts[3], properties), parts[2]);
  }

  private static Object wrap(Class<?> type, Object real, String fault) {
    int[] rows = {0};
    return Proxy.newProxyInstance(LossyDriver.class.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
      String name = method.getName();
      if (name.equals("execute") && fault.equals("no-values") && arguments[0].toString().contains("VALUES")) throw new SQLException("No VALUES here.", "42000");
      if (name.equals("execute") && fault.equals("no-constants") && !arguments[0].toString().contains("FROM \"PUBLIC\".\"T\"")) throw new SQLException("Only tables.", "42000");
      if (name.equals("execute") && fault.equals("no-constants") && arguments[0].toString().contains("one_row")) throw new SQLException("Only tables.", "42000");
      if (name.equals("next") && fault.equals("capped") && ++rows[0] > 2) return false;
      if (name.equals("execute") && fault.equals("noisy")) System.out.println("Running " + arguments[0]);
      if (name.equals("execute") && fault.equals("sums")) arguments[0] = arguments[0].toString().replace("sum(CAST(", "sum(CAST(1 + ");
      Object result;
      try {
        result = method.invoke(real, arguments);
      } catch (InvocationTargetException error) {
        throw error.getCause();
      }
      if (name.equals("createStatement")) return wrap(Statement.class, result, fault);
      if (name.equals("getResultSet")) return wrap(ResultSet.class, result, fault);
      return type == ResultSet.class ? spoil(result, fault) : result;
    });
  }

  private static Object spoil(Object value, String fault) {
    if (value instanceof BigDecimal number && fault.matches("doubles|no-values")) return BigDecimal.valueOf(number.doubleValue());
    if (value instanceof Double number && fault.equals("singles")) return (double) number.floatValue();
    if (value instanceof byte[] bytes && fault.equals("short-bytes")) return Arrays.copyOf(bytes, Math.min(bytes.length, 8000));
    if (!(value instanceof String text)) return value;
    return switch (fault) {
      case "milliseconds" -> text.replaceAll("(:\\d\\d\\.\\d{3})\\d+", "$1");
      case "no-offset" -> text.replaceAll("(:\\d\\d(\\.\\d+)?)[+-]\\d\\d(:\\d\\d)?$", "$1+00");
      case "julian" -> text.replaceFirst("^1000-01-01", "0999-12-27");
      case "short-text" -> text.substring(0, Math.min(text.length(), 32767));
      case "trimmed" -> text.stripTrailing();
      case "ascii" -> text.replaceAll("[^\\x00-\\x7f]", "?");
      default -> text;
    };
  }

  public DriverPropertyInfo[] getPropertyInfo(String url, Properties properties) {
    return new DriverPropertyInfo[0];
  }

  public int getMajorVersion() {
    return 1;
  }

  public int getMinorVersion() {
    return 0;
  }

  public boolean jdbcCompliant() {
    return false;
  }

  public Logger getParentLogger() {
    return Logger.getGlobal();
  }
}
