import java.io.*;
import java.nio.charset.StandardCharsets;
import java.sql.*;
import java.util.Base64;

/** The tests' own writer. It runs each line of its input, a statement in Base64, and answers `ok` or the error. */
public final class RunSql {
  public static void main(String[] words) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in));
    try (Connection connection = DriverManager.getConnection(words[0], words[1], words[2])) {
      for (String line; (line = input.readLine()) != null; ) {
        try (Statement statement = connection.createStatement()) {
          statement.execute(new String(Base64.getDecoder().decode(line), StandardCharsets.UTF_8));
          System.out.println("ok");
        } catch (SQLException error) {
          System.out.println(String.valueOf(error.getMessage()).replaceAll("\\s+", " "));
        }
      }
    }
  }
}
