import java.io.*;
import java.lang.reflect.*;
import java.math.BigDecimal;
import java.net.*;
import java.nio.*;
import java.nio.charset.*;
import java.sql.*;
import java.time.*;
import java.time.format.DateTimeFormatter;
import java.util.*;
import java.util.concurrent.*;
import java.util.regex.*;

/**
 * Lets Lakeproof use a JDBC driver. It knows no SQL and no vendor. It is one file, since the JDK's launcher runs no more.
 * The arguments are the driver's jars. bridge.ts describes the requests and replies.
 */
public final class Bridge {
  private static final Map<Integer, Session> SESSIONS = new ConcurrentHashMap<>();
  private static final DataOutputStream REPLIES =
      new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
  /** The session of the first reply, which says that the program has started. */
  private static final int GREETING = 0;
  private static final int FAILED = -1;
  private static final int CHUNK_BYTES = 256 * 1024;
  private static final char[] NULL = {'\\', 'N'};
  private static final long STOPPING_MS = 3000;

  public static void main(String[] jars) throws Exception {
    // What a driver prints must not get among the replies.
    System.setOut(System.err);
    var urls = new ArrayList<URL>();
    for (String jar : jars) urls.add(new File(jar).toURI().toURL());
    var drivers = new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    Thread.currentThread().setContextClassLoader(drivers);
    Runtime.getRuntime().addShutdownHook(new Thread(Bridge::stopAll));
    reply(GREETING, 0, new Lines());
    var requests = new DataInputStream(new BufferedInputStream(System.in));
    try {
      while (true) dispatch(requests.readInt(), readWords(requests));
    } catch (EOFException workerHasGone) {
      System.exit(0);
    }
  }

  private static List<String> readWords(DataInputStream requests) throws IOException {
    var words = new ArrayList<String>();
    for (int left = requests.readInt(); left > 0; left--) {
      int length = requests.readInt();
      words.add(length < 0 ? null : new String(requests.readNBytes(length), StandardCharsets.UTF_8));
    }
    return words;
  }

  private static void dispatch(int id, List<String> words) {
    Session session = SESSIONS.computeIfAbsent(id, unused -> new Session());
    if (words.get(0).equals("stop")) {
      new Thread(() -> {
        session.stop();
        SESSIONS.remove(id);
      }).start();
    } else {
      session.thread.execute(() -> answer(id, session, words));
    }
  }

  private static void answer(int id, Session session, List<String> words) {
    try {
      Lines lines = session.carryOut(words.get(0), words.subList(1, words.size()));
      reply(id, lines.count, lines);
    } catch (Throwable error) {
      reply(id, FAILED, describe(error, session.lines.cleared()));
    }
  }

  /** A line for the error, and one for each of its causes. */
  private static Lines describe(Throwable error, Lines lines) {
    for (Throwable cause = error; cause != null && lines.count < 10; cause = cause.getCause()) {
      if (cause instanceof InvocationTargetException) continue;
      String kind = cause.getClass().getName();
      // Its passage through bytes mends half a surrogate pair.
      String message = new String(Objects.toString(cause.getMessage(), "").getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
      String state = cause instanceof SQLException refusal ? refusal.getSQLState() : null;
      Integer code = cause instanceof SQLException refusal ? refusal.getErrorCode() : null;
      attempt(() -> lines.add(kind, message, state, code));
    }
    return lines;
  }

  private static synchronized void reply(int id, int rows, Lines lines) {
    try {
      REPLIES.writeInt(id);
      REPLIES.writeInt(rows);
      REPLIES.writeInt(lines.length);
      REPLIES.write(lines.bytes, 0, lines.length);
      REPLIES.flush();
    } catch (IOException workerHasGone) {
      // The requests end too, which stops the program.
    }
  }

  /** However the program ends, it leaves no statement running. */
  private static void stopAll() {
    var stopping = Executors.newCachedThreadPool();
    for (Session session : SESSIONS.values()) stopping.execute(session::stop);
    stopping.shutdown();
    attempt(() -> stopping.awaitTermination(STOPPING_MS + 1000, TimeUnit.MILLISECONDS));
    Runtime.getRuntime().halt(0);
  }

  private interface Step {
    void run() throws Exception;
  }

  /** For tidying up, where a failure changes nothing. */
  private static void attempt(Step step) {
    try {
      step.run();
    } catch (Exception | LinkageError ignored) {
      // The next step is tried all the same.
    }
  }

  /** One connection. Its requests are carried out in turn, on a thread of its own. */
  private static final class Session {
    final ExecutorService thread = Executors.newSingleThreadExecutor();
    final Lines lines = new Lines();
    private volatile Connection connection;
    private volatile Statement statement;
    private volatile boolean isStopped;
    private Savepoint savepoint;
    private ResultSet results;

    Lines carryOut(String request, List<String> words) throws Exception {
      if (isStopped) throw new SQLException("The connection was closed.");
      lines.cleared();
      switch (request) {
        case "connect" -> connect(words.get(0), words.get(1), words.subList(2, words.size()));
        case "connection" -> call(Connection.class, connection, words, lines);
        case "metadata" -> call(DatabaseMetaData.class, connection.getMetaData(), words, lines);
        case "execute" -> execute(words.get(0), Integer.parseInt(words.get(1)), Integer.parseInt(words.get(2)), lines);
        case "fetch" -> fetch(words, lines);
        case "savepoint" -> savepoint = connection.setSavepoint();
        case "recover" -> connection.rollback(savepoint);
        default -> throw new IllegalArgumentException(request);
      }
      return lines;
    }

    private void connect(String url, String driverClass, List<String> pairs) throws Exception {
      var properties = new Properties();
      for (int at = 0; at < pairs.size(); at += 2) properties.put(pairs.get(at), pairs.get(at + 1));
      Iterable<Driver> drivers = ServiceLoader.load(Driver.class);
      if (driverClass != null) {
        Class<?> named = Thread.currentThread().getContextClassLoader().loadClass(driverClass);
        drivers = List.of((Driver) named.getDeclaredConstructor().newInstance());
      }
      for (Driver driver : drivers) {
        if (driver.acceptsURL(url)) connection = driver.connect(url, properties);
        if (connection != null) return;
      }
      throw new NoDriver();
    }

    /** Calls a method by its name. A result set gives a line of labels and then its rows; anything else, one cell. */
    private static void call(Class<?> type, Object target, List<String> words, Lines lines) throws Exception {
      Method method = Arrays.stream(type.getMethods())
          .filter(one -> one.getName().equals(words.get(0)) && one.getParameterCount() == words.size() - 1)
          .findFirst()
          .orElseThrow();
      Object[] arguments = new Object[method.getParameterCount()];
      Arrays.setAll(arguments, at -> argument(method.getParameterTypes()[at], words.get(at + 1)));
      Object result = method.invoke(target, arguments);
      if (!(result instanceof ResultSet rows)) {
        lines.add(result);
        return;
      }
      try (rows) {
        Object[] cells = new Object[rows.getMetaData().getColumnCount()];
        for (int at = 0; at < cells.length; at++) cells[at] = rows.getMetaData().getColumnLabel(at + 1);
        lines.add(cells);
        while (rows.next()) {
          for (int at = 0; at < cells.length; at++) cells[at] = rows.getString(at + 1);
          lines.add(cells);
        }
      }
    }

    private static Object argument(Class<?> type, String word) {
      if (type == int.class) return Integer.valueOf(word);
      return type == boolean.class ? Boolean.valueOf(word) : word;
    }

    /** Gives a line for each column of the result. */
    private void execute(String sql, int mostRows, int fetchSize, Lines lines) throws SQLException {
      closeStatement();
      statement = connection.createStatement();
      if (mostRows > 0) statement.setMaxRows(mostRows);
      // It is only a hint, and some drivers take none.
      attempt(() -> statement.setFetchSize(fetchSize));
      if (!statement.execute(sql)) return;
      results = statement.getResultSet();
      ResultSetMetaData columns = results.getMetaData();
      for (int at = 1; at <= columns.getColumnCount(); at++) {
        lines.add(columns.getColumnLabel(at), columns.getColumnType(at), columns.getColumnTypeName(at),
            columns.getPrecision(at), columns.getScale(at), className(columns, at));
      }
    }

    private static String className(ResultSetMetaData columns, int at) {
      try {
        return columns.getColumnClassName(at);
      } catch (SQLException | RuntimeException unknown) {
        return null;
      }
    }

    /** Gives the next rows, and none at the end. The words name a reader for each column that is wanted. */
    private void fetch(List<String> words, Lines lines) throws SQLException {
      Cells.Reader[] readers = words.stream().map(Cells::reader).toArray(Cells.Reader[]::new);
      Object[] cells = new Object[readers.length];
      while (results != null && lines.length < CHUNK_BYTES && !isStopped) {
        if (!results.next()) {
          closeStatement();
          return;
        }
        for (int at = 0; at < cells.length; at++) {
          try {
            cells[at] = readers[at].read(results, at + 1);
          } catch (SQLException | RuntimeException error) {
            throw new InColumn(at, error);
          }
        }
        lines.add(cells);
      }
    }

    private void closeStatement() throws SQLException {
      Statement open = statement;
      statement = null;
      results = null;
      if (open != null) open.close();
    }

    /** Cancels the statement and closes the connection. Some drivers commit when they close, so it rolls back first. */
    void stop() {
      isStopped = true;
      // First, since some drivers read all that is left of a result before they do anything else.
      attempt(() -> statement.cancel());
      attempt(() -> thread.execute(() -> {
        attempt(this::closeStatement);
        attempt(() -> connection.rollback());
        attempt(() -> connection.close());
      }));
      thread.shutdown();
      attempt(() -> {
        // A statement that was only just being sent has missed the first cancel.
        for (int tries = 0; tries < 6 && !thread.awaitTermination(STOPPING_MS / 6, TimeUnit.MILLISECONDS); tries++) {
          attempt(() -> statement.cancel());
        }
      });
      if (!thread.isTerminated()) attempt(() -> connection.abort(Runnable::run));
    }
  }

  /** No driver accepts the URL. */
  private static final class NoDriver extends Exception {}

  /** Its message is the place of the column, from 0, in which its cause arose. */
  private static final class InColumn extends SQLException {
    InColumn(int at, Exception cause) {
      super(Integer.toString(at), cause);
    }
  }

  /** A value that cannot be given exactly. The message quotes nothing. */
  private static final class Inexact extends SQLException {
    Inexact(String message) {
      super(message);
    }
  }

  /** Rows in the format of lines.ts. A session uses one again and again, since copying its bytes was a third of the work. */
  private static final class Lines {
    byte[] bytes = new byte[2 * CHUNK_BYTES];
    int length;
    int count;

    Lines cleared() {
      length = 0;
      count = 0;
      return this;
    }

    void add(Object... cells) throws Inexact {
      append("====");
      if (cells.length == 0) mark('\t');
      for (Object cell : cells) {
        mark('\t');
        if (cell != null) append(cell.toString());
        else for (char character : NULL) mark(character);
      }
      mark('\n');
      count++;
    }

    private void mark(char character) {
      makeRoom(1);
      bytes[length++] = (byte) character;
    }

    private void append(String cell) throws Inexact {
      makeRoom(cell.length());
      for (int at = 0; at < cell.length(); at++) {
        char character = cell.charAt(at);
        if (character <= '\n' || character == '\\' || character > '~') {
          appendEscaped(cell);
          return;
        }
        bytes[length + at] = (byte) character;
      }
      length += cell.length();
    }

    private void appendEscaped(String cell) throws Inexact {
      String escaped = cell.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n");
      try {
        ByteBuffer encoded = StandardCharsets.UTF_8.newEncoder().encode(CharBuffer.wrap(escaped.toCharArray()));
        makeRoom(encoded.limit());
        encoded.get(bytes, length, encoded.limit());
        length += encoded.limit();
      } catch (CharacterCodingException halfOfAPair) {
        throw new Inexact("A text value is not valid Unicode.");
      }
    }

    private void makeRoom(int more) {
      if (length + more > bytes.length) bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }

  /** Reads values as the exact text of docs/extending.md. No exact number passes through a double, and no time through a zone. */
  private static final class Cells {
    interface Reader {
      String read(ResultSet row, int column) throws SQLException;
    }

    private static final String OFFSET = " ?(?<offset>Z|UTC|[+-]\\d\\d(?::?\\d\\d){0,2})?";
    private static final String FRACTION = "(?<fraction>\\.\\d*)?";
    private static final Pattern INSTANT = Pattern.compile(
        "(?<day>\\d{4,7}-\\d\\d-\\d\\d)(?:[ T](?<clock>\\d\\d:\\d\\d:\\d\\d)" + FRACTION + OFFSET + ")?(?<era> BC)?");
    private static final Pattern TIME = Pattern.compile("(?<clock>-?\\d{2,3}:\\d\\d:\\d\\d)" + FRACTION + OFFSET);
    private static final DateTimeFormatter WHOLE_SECONDS = DateTimeFormatter.ofPattern("-MM-dd HH:mm:ss", Locale.ROOT);
    private static final String MIDNIGHT = " 00:00:00";
    private static final String DAY = "0000-00-00";
    private static final String SECOND = DAY + MIDNIGHT;

    /** The names are those of `Reader` in readers.ts. */
    static Reader reader(String name) {
      String[] parts = name.split(" ", 2);
      return switch (parts[0]) {
        case "text" -> Cells::text;
        case "trimmed" -> (row, column) -> withoutTrailing(' ', text(row, column));
        case "lower" -> (row, column) -> lowerCase(text(row, column));
        case "boolean" -> (row, column) -> flag(text(row, column));
        case "number" -> (row, column) -> number(row, column, 0);
        case "decimal" -> {
          int places = Integer.parseInt(parts[1]);
          yield (row, column) -> number(row, column, places);
        }
        case "single" -> (row, column) -> approximate(row.getObject(column), true);
        case "double" -> (row, column) -> approximate(row.getObject(column), false);
        case "date" -> Cells::date;
        case "timestamp" -> (row, column) -> timestamp(row, column, false);
        case "zoned" -> (row, column) -> timestamp(row, column, true);
        case "time" -> Cells::time;
        case "binary" -> Cells::binary;
        case "array" -> {
          Reader element = reader(parts[1]);
          yield (row, column) -> array(row.getArray(column), element);
        }
        default -> throw new IllegalArgumentException(name);
      };
    }

    private static String text(ResultSet row, int column) throws SQLException {
      String text = row.getString(column);
      if (text == null && !row.wasNull()) throw new Inexact("The driver gives no text for a value that is not NULL.");
      return text;
    }

    private static String withoutTrailing(char character, String text) {
      if (text == null) return null;
      int end = text.length();
      while (end > 0 && text.charAt(end - 1) == character) end--;
      return text.substring(0, end);
    }

    private static String lowerCase(String text) {
      return text == null ? null : text.toLowerCase(Locale.ROOT);
    }

    private static String binary(ResultSet row, int column) throws SQLException {
      Object value = row.getObject(column);
      if (value instanceof Number) throw new Inexact("The driver calls it binary, and it holds a number.");
      if (value instanceof Blob blob) value = blob.length() == 0 ? new byte[0] : blob.getBytes(1, (int) blob.length());
      if (value == null && row.wasNull()) return null;
      return "\\x" + HexFormat.of().formatHex(value instanceof byte[] bytes ? bytes : row.getBytes(column));
    }

    /** From its text, since `getBoolean` takes a 5 for true. */
    private static String flag(String text) throws Inexact {
      if (text == null) return null;
      return switch (text) {
        case "1", "t", "true", "TRUE", "True" -> "1";
        case "0", "f", "false", "FALSE", "False" -> "0";
        default -> throw new Inexact("The driver calls it boolean, and it holds other values.");
      };
    }

    /** With at least so many places, and more only where they are not zeros. */
    private static String number(ResultSet row, int column, int places) throws SQLException {
      Object cell = row.getObject(column);
      if (cell == null && row.wasNull()) return null;
      if (places == 0 && (cell instanceof Long || cell instanceof Integer)) return cell.toString();
      if (cell instanceof Double odd && !Double.isFinite(odd)) return odd.toString();
      BigDecimal value = cell instanceof BigDecimal exact ? exact : decimal(cell, row, column);
      if (value.scale() != places) value = value.setScale(Math.max(places, value.stripTrailingZeros().scale()));
      return value.toPlainString();
    }

    private static BigDecimal decimal(Object cell, ResultSet row, int column) throws SQLException {
      // Hive's driver converts nothing, so it would refuse these.
      if (cell instanceof String || (cell instanceof Number && !(cell instanceof Double))) return new BigDecimal(cell.toString());
      BigDecimal value = row.getBigDecimal(column);
      // SQLite does store a double, and rounds it to 15 digits for a decimal.
      return cell instanceof Double stored && stored != value.doubleValue() ? BigDecimal.valueOf(stored) : value;
    }

    /** From the object, since `getDouble` makes 0 of a text, and rounds a decimal. */
    private static String approximate(Object cell, boolean isSingle) throws Inexact {
      if (cell == null) return null;
      if (!(cell instanceof Number number)) throw new Inexact("The driver calls it a float, and it holds other values.");
      double value = isSingle ? number.floatValue() : number.doubleValue();
      boolean isSame = cell instanceof Float || (cell instanceof Double && Double.compare(value, number.doubleValue()) == 0);
      if (!isSame) {
        String shortest = isSingle ? Float.toString(number.floatValue()) : Double.toString(value);
        boolean isKept = Double.isFinite(value) && new BigDecimal(shortest).compareTo(new BigDecimal(cell.toString())) == 0;
        if (!isKept) throw new Inexact("The driver calls it a float, and it holds more digits than one has.");
      }
      return print(value);
    }

    /** Spelled as PostgreSQL and DuckDB spell it, so that equal rows are mostly identical lines. */
    private static String print(double value) {
      if (!Double.isFinite(value)) return Double.toString(value);
      BigDecimal digits = BigDecimal.valueOf(value).stripTrailingZeros();
      int exponent = digits.precision() - digits.scale() - 1;
      if (exponent >= -4 && exponent < 15) return digits.toPlainString();
      return digits.movePointLeft(exponent).stripTrailingZeros().toPlainString() + String.format(Locale.ROOT, "e%+03d", exponent);
    }

    /** Any time of day but midnight stays, since some drivers call a timestamp a date. */
    private static String date(ResultSet row, int column) throws SQLException {
      String text = text(row, column);
      if (text == null || (text.length() == DAY.length() && startsLike(DAY, text))) return text;
      String instant = instant(text, row, column);
      return instant.contains(".") ? instant : instant.replace(MIDNIGHT, "");
    }

    private static String timestamp(ResultSet row, int column, boolean isZoned) throws SQLException {
      String text = text(row, column);
      if (text == null) return null;
      // Matching the pattern would take as long as all the rest of a row.
      boolean isPlain = !isZoned && text.length() >= SECOND.length() && startsLike(SECOND + ".000000000", text);
      if (!isPlain) return instant(text, row, column);
      return text.length() == SECOND.length() ? text : fraction(text);
    }

    /** Whether the text is the start of the shape, in which a zero stands for any digit. */
    private static boolean startsLike(String shape, String text) {
      if (text.length() > shape.length()) return false;
      for (int at = 0; at < text.length(); at++) {
        char character = text.charAt(at);
        if (shape.charAt(at) != (character >= '0' && character <= '9' ? '0' : character)) return false;
      }
      return true;
    }

    /** The driver's own text comes first: it has what java.time has not, such as picoseconds, infinity and zero dates. */
    private static String instant(String text, ResultSet row, int column) throws SQLException {
      if (text.endsWith("infinity")) return text;
      Matcher parts = INSTANT.matcher(text);
      if (!parts.matches()) return instantOfObject(row, column);
      String day = parts.group("day");
      String clock = Objects.requireNonNullElse(parts.group("clock"), MIDNIGHT.strip());
      String fraction = fraction(parts.group("fraction"));
      String era = Objects.requireNonNullElse(parts.group("era"), "");
      String offset = parts.group("offset");
      if (offset == null && isZoned(row, column)) return instantOfObject(row, column);
      if (offset == null || offset.equals("UTC")) return day + " " + clock + fraction + era;
      int[] date = Arrays.stream(day.split("-")).mapToInt(Integer::parseInt).toArray();
      var local = LocalDate.of(era.isEmpty() ? date[0] : 1 - date[0], date[1], date[2]).atTime(LocalTime.parse(clock));
      return print(local.minusSeconds(ZoneOffset.of(offset).getTotalSeconds()), fraction);
    }

    private static boolean isZoned(ResultSet row, int column) throws SQLException {
      return row.getMetaData().getColumnType(column) == Types.TIMESTAMP_WITH_TIMEZONE;
    }

    private static String instantOfObject(ResultSet row, int column) throws SQLException {
      ResultSetMetaData columns = row.getMetaData();
      LocalDateTime value;
      if (isZoned(row, column) || lowerCase(columns.getColumnTypeName(column)).contains("zone")) {
        value = row.getObject(column, OffsetDateTime.class).withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime();
      } else if (columns.getColumnType(column) == Types.DATE) {
        value = row.getObject(column, LocalDate.class).atStartOfDay();
      } else {
        value = row.getObject(column, LocalDateTime.class);
      }
      return print(value, fraction(value.getNano()));
    }

    private static String print(LocalDateTime value, String fraction) {
      boolean isAncient = value.getYear() < 1;
      String year = Integer.toString(isAncient ? 1 - value.getYear() : value.getYear());
      String zeros = "0".repeat(Math.max(0, 4 - year.length()));
      return zeros + year + value.format(WHOLE_SECONDS) + fraction + (isAncient ? " BC" : "");
    }

    private static String fraction(String printed) {
      return printed == null ? "" : withoutTrailing('.', withoutTrailing('0', printed));
    }

    private static String fraction(int nanoseconds) {
      return fraction(String.format(Locale.ROOT, ".%09d", nanoseconds));
    }

    private static String time(ResultSet row, int column) throws SQLException {
      String text = text(row, column);
      if (text == null) return null;
      Matcher parts = TIME.matcher(text);
      if (!parts.matches()) {
        LocalTime value = row.getObject(column, LocalTime.class);
        return value.withNano(0).format(DateTimeFormatter.ISO_LOCAL_TIME) + fraction(value.getNano());
      }
      String clock = parts.group("clock");
      String offset = parts.group("offset");
      if (offset != null && !offset.equals("UTC")) {
        LocalTime inUtc = LocalTime.parse(clock).minusSeconds(ZoneOffset.of(offset).getTotalSeconds());
        clock = inUtc.format(DateTimeFormatter.ISO_LOCAL_TIME);
      }
      return clock + fraction(parts.group("fraction"));
    }

    private static String array(java.sql.Array array, Reader element) throws SQLException {
      if (array == null) return null;
      var items = new StringJoiner(",", "[", "]");
      try (ResultSet rows = array.getResultSet()) {
        // The first column is the index.
        boolean isNested = rows.getMetaData().getColumnType(2) == Types.ARRAY;
        while (rows.next()) {
          String item = isNested ? array(rows.getArray(2), element) : json(element.read(rows, 2));
          items.add(item == null ? "null" : item);
        }
      }
      return items.toString();
    }

    private static String json(String text) {
      if (text == null) return null;
      var quoted = new StringBuilder("\"");
      for (char character : text.toCharArray()) {
        boolean isSpecial = character < ' ' || character == '"' || character == '\\';
        quoted.append(isSpecial ? "\\u" + HexFormat.of().toHexDigits(character) : character);
      }
      return quoted.append('"').toString();
    }
  }
}
