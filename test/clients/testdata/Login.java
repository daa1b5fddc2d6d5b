import java.sql.*;

/** Prints the user that the JDBC driver logs in as, or why it cannot. Argument: URL. */
public class Login {
    public static void main(String[] args) {
        try (Connection db = DriverManager.getConnection(args[0])) {
            ResultSet row = db.createStatement().executeQuery("SELECT current_user");
            row.next();
            System.out.println(row.getString(1));
        } catch (SQLException e) {
            System.out.println(e.getMessage());
        }
    }
}
