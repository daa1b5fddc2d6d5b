import java.math.BigDecimal;
import java.sql.*;
import java.time.*;
import java.util.*;

/** Prints what the JDBC driver makes of a server that holds shop.sql. Argument: URL. */
public class Jdbc {
    static Connection db;

    public static void main(String[] args) throws SQLException {
        db = DriverManager.getConnection(args[0]);
        schema();
        resultMetadata();
        reusedStatements();
        batches();
        fetchSize();
        transactions();
        db.close();
    }

    static void schema() throws SQLException {
        DatabaseMetaData m = db.getMetaData();
        print("server", m.getDatabaseProductName(), m.getDatabaseMajorVersion(), m.getMaxColumnNameLength(), m.getMaxColumnsInIndex(), db.getSchema());
        rows("schema", m.getSchemas(), "TABLE_SCHEM");
        rows("table", m.getTables(null, null, "%", new String[] {"TABLE", "VIEW", "SEQUENCE"}), "TABLE_SCHEM", "TABLE_NAME", "TABLE_TYPE", "REMARKS");
        for (String table : List.of("customer", "purchase", "spender")) {
            rows("column", m.getColumns(null, "public", table, "%"), "ORDINAL_POSITION", "COLUMN_NAME", "DATA_TYPE", "TYPE_NAME",
                "COLUMN_SIZE", "DECIMAL_DIGITS", "IS_NULLABLE", "COLUMN_DEF", "IS_AUTOINCREMENT", "IS_GENERATEDCOLUMN", "REMARKS");
            rows("primary key", m.getPrimaryKeys(null, "public", table), "PK_NAME", "KEY_SEQ", "COLUMN_NAME");
            rows("imported key", m.getImportedKeys(null, "public", table), "FK_NAME", "FKCOLUMN_NAME", "PKTABLE_NAME", "PKCOLUMN_NAME", "PK_NAME", "DELETE_RULE");
            rows("exported key", m.getExportedKeys(null, "public", table), "FK_NAME", "FKTABLE_SCHEM", "FKTABLE_NAME");
            rows("index", m.getIndexInfo(null, "public", table, false, true), "INDEX_NAME", "NON_UNIQUE", "ORDINAL_POSITION", "COLUMN_NAME", "ASC_OR_DESC", "FILTER_CONDITION");
        }
        rows("row identifier", m.getBestRowIdentifier(null, "public", "customer", DatabaseMetaData.bestRowSession, false), "COLUMN_NAME", "TYPE_NAME");
        rows("privilege", m.getTablePrivileges(null, "public", "customer"), "PRIVILEGE");
        rows("function", m.getFunctions(null, "public", "%"), "FUNCTION_NAME");

        Map<String, Integer> types = new HashMap<>();
        for (ResultSet r = m.getTypeInfo(); r.next(); ) {
            types.put(r.getString("TYPE_NAME"), r.getInt("DATA_TYPE"));
        }
        for (String name : List.of("bool", "int8", "serial", "numeric", "varchar", "timestamptz", "uuid", "jsonb", "_text", "mood")) {
            print("type", name, types.get(name));
        }
    }

    static void resultMetadata() throws SQLException {
        PreparedStatement s = db.prepareStatement("SELECT id, name, credit, mood, notes, id + 1 AS next FROM customer WHERE id = ? AND name = ?");
        ResultSetMetaData m = s.getMetaData();
        for (int i = 1; i <= m.getColumnCount(); i++) {
            print("result", m.getTableName(i), m.getColumnLabel(i), m.getColumnTypeName(i), m.getPrecision(i), m.getScale(i), m.isNullable(i), m.isAutoIncrement(i));
        }
        print("parameters", s.getParameterMetaData().getParameterTypeName(1), s.getParameterMetaData().getParameterTypeName(2));
    }

    // From its fifth use the driver names a statement, and then asks for binary results.
    static void reusedStatements() throws SQLException {
        execute("CREATE TABLE sample (i int, l bigint, f float8, n numeric, b bool, s text, y bytea, d date, z timestamptz, u uuid, a int[])");
        PreparedStatement s = db.prepareStatement("INSERT INTO sample VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING *");
        for (int i = 0; i < 8; i++) {
            Object[] values = {i, 1L << 40 + i, i / 4.0, new BigDecimal("-12345.678" + i), i % 2 == 0, i == 7 ? null : "it's " + i, new byte[] {0, (byte) i},
                LocalDate.of(2020, 2, 22 + i), OffsetDateTime.of(2021, 3, 4, i, 6, 7, 8000, ZoneOffset.ofHours(2)), new UUID(1, i), new int[] {i, -1}};
            for (int j = 0; j < values.length; j++) {
                s.setObject(j + 1, values[j]);
            }
            ResultSet r = s.executeQuery();
            r.next();
            print("reused", r.getInt("i"), r.getLong("l"), r.getDouble("f"), r.getBigDecimal("n"), r.getBoolean("b"), r.getString("s"), Arrays.toString(r.getBytes("y")),
                r.getDate("d"), r.getTimestamp("z"), r.getObject("u"), Arrays.toString((Object[]) r.getArray("a").getArray()));
        }
        PreparedStatement all = db.prepareStatement("SELECT * FROM archive.purchase");
        for (int i = 0; i < 6; i++) {
            all.executeQuery().close();
        }
        execute("ALTER TABLE archive.purchase ADD extra int DEFAULT 9");
        rows("prepared again", all.executeQuery(), "id", "extra");
    }

    static void batches() throws SQLException {
        execute("CREATE TABLE item (id serial PRIMARY KEY, n int UNIQUE)");
        PreparedStatement s = db.prepareStatement("INSERT INTO item (n) VALUES (?)", Statement.RETURN_GENERATED_KEYS);
        print("batch", Arrays.toString(batch(s, 10, 20, 30, 40, 50, 60, 70)));
        rows("generated key", s.getGeneratedKeys(), "id", "n");
        try {
            batch(s, 80, 10, 90);
        } catch (BatchUpdateException e) {
            print("failed batch", e.getSQLState());
        }
        rows("after failed batch", db.createStatement().executeQuery("SELECT count(*) FROM item"), "count");
    }

    static int[] batch(PreparedStatement s, int... values) throws SQLException {
        for (int value : values) {
            s.setInt(1, value);
            s.addBatch();
        }
        return s.executeBatch();
    }

    static void fetchSize() throws SQLException {
        db.setAutoCommit(false);
        ResultSet up = fetch("SELECT n FROM item ORDER BY n", 2), down = fetch("SELECT n FROM item ORDER BY n DESC", 7);
        print("updated while fetching", execute("UPDATE item SET n = n + 1"));
        while (up.next() && down.next()) {
            print("fetched", up.getInt(1), down.getInt(1));
        }
        db.rollback();
    }

    static ResultSet fetch(String sql, int size) throws SQLException {
        Statement s = db.createStatement();
        s.setFetchSize(size);
        return s.executeQuery(sql);
    }

    static void transactions() throws SQLException {
        db.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        print("isolation", db.getTransactionIsolation());
        execute("DELETE FROM item WHERE n > 20");
        Savepoint before = db.setSavepoint();
        fails("INSERT INTO item (n) VALUES (10)");
        fails("DELETE FROM item");
        db.rollback(before);
        db.commit();
        db.setReadOnly(true);
        fails("DELETE FROM item");
        db.rollback();
        rows("committed", db.createStatement().executeQuery("SELECT n FROM item ORDER BY n"), "n");
        print("valid", db.isValid(0));
    }

    static int execute(String sql) throws SQLException {
        return db.createStatement().executeUpdate(sql);
    }

    static void fails(String sql) {
        try {
            print("no error", execute(sql));
        } catch (SQLException e) {
            print("error", e.getSQLState());
        }
    }

    static void rows(String label, ResultSet r, String... columns) throws SQLException {
        while (r.next()) {
            Object[] values = new Object[columns.length];
            for (int i = 0; i < columns.length; i++) {
                values[i] = r.getString(columns[i]);
            }
            print(label, values);
        }
    }

    static void print(String label, Object... values) {
        System.out.println(label + ": " + Arrays.toString(values));
    }
}
