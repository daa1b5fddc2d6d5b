import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;

/** Prints, for each URL, whether the node that the driver picks is a standby. */
public class Target {
    public static void main(String[] urls) throws SQLException {
        for (String url : urls) {
            try (Connection connection = DriverManager.getConnection(url, "postgres", "");
                    ResultSet result = connection.createStatement().executeQuery("SELECT pg_is_in_recovery()")) {
                result.next();
                System.out.println(result.getBoolean(1));
            }
        }
    }
}
