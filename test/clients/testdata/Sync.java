import java.sql.*;
import java.util.*;

/**
 * Reads the schema of two servers as a BI tool does, taking turns table by table.
 * Prints the nanoseconds that each took. Arguments: two URLs.
 */
public class Sync {
    interface Call {
        ResultSet on(DatabaseMetaData server) throws SQLException;
    }

    static final List<DatabaseMetaData> servers = new ArrayList<>();
    static final long[] elapsed = new long[2];

    public static void main(String[] urls) throws SQLException {
        for (String url : urls) {
            servers.add(DriverManager.getConnection(url).getMetaData());
        }
        List<String> tables = read("TABLE_NAME", m -> m.getTables(null, "public", "%", new String[] {"TABLE"}));
        read("COLUMN_NAME", m -> m.getColumns(null, "public", "%", "%"));
        System.out.println(elapsed[0] + " " + elapsed[1]);
        for (String table : tables) {
            read("COLUMN_NAME", m -> m.getColumns(null, "public", table, "%"));
            read("PK_NAME", m -> m.getPrimaryKeys(null, "public", table));
            read("FK_NAME", m -> m.getImportedKeys(null, "public", table));
        }
        System.out.println(elapsed[0] + " " + elapsed[1]);
    }

    /** Returns a column of a result, on which the servers must agree. */
    static List<String> read(String column, Call call) throws SQLException {
        List<List<String>> results = List.of(new ArrayList<>(), new ArrayList<>());
        for (int i = 0; i < 2; i++) {
            long start = System.nanoTime();
            try (ResultSet rows = call.on(servers.get(i))) {
                while (rows.next()) {
                    results.get(i).add(rows.getString(column));
                }
            }
            elapsed[i] += System.nanoTime() - start;
        }
        if (results.get(0).isEmpty() || !results.get(0).equals(results.get(1))) {
            throw new AssertionError(results);
        }
        return results.get(0);
    }
}
