package org.berrywatch.store;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLSyntaxErrorException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.berrywatch.io.ErrorText;
import org.berrywatch.settings.SettingsError;
import org.flywaydb.core.Flyway;
import org.h2.api.ErrorCode;
import org.h2.jdbcx.JdbcDataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The H2 file. All work runs on one thread that nobody else can interrupt, since an interrupt
 * closes H2's file. After a failure, such as a full disk, the next transaction opens the file
 * afresh.
 */
public final class Database implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final String ENDING = ".mv.db";
  private static final String DRAFT = "berrywatch-part";

  /** With OPTIMIZE_REUSE_RESULTS, H2 would keep each query's last rows, at first all chains. */
  private static final String OPTIONS =
      ";WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0;CACHE_SIZE=2048"
          + ";MAX_LENGTH_INPLACE_LOB=1000000;OPTIMIZE_REUSE_RESULTS=0";

  /** The statements of one transaction. */
  public interface Work<T> {
    T in(Sql sql) throws SQLException, IOException;
  }

  private final JdbcDataSource source;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(job -> new Thread(job, "database"));
  private @Nullable Connection connection;

  private Database(JdbcDataSource source) {
    this.source = source;
  }

  /** Opens the state in a folder. A damaged file is set aside, to be rebuilt from the results. */
  public static Database open(Path folder) throws IOException {
    Path file = Files.createDirectories(folder).resolve("berrywatch" + ENDING);
    JdbcDataSource source = source(folder, "berrywatch");
    if (Files.exists(file) && isDamaged(source)) {
      LOG.warn("{} is damaged; it is set aside and rebuilt from the results.", file);
      Files.move(file, unused(folder, "damaged"));
    }
    if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
      // H2 cannot roll back a half-made schema, so a new file gets its name only when it is whole.
      Files.deleteIfExists(folder.resolve(DRAFT + ENDING));
      migrate(source(folder, DRAFT));
      Files.move(folder.resolve(DRAFT + ENDING), file);
    }
    migrate(source);
    return new Database(source);
  }

  /** Throws a {@link SettingsError} for a folder in which H2 cannot work. */
  public static void requireLocks(Path folder) throws IOException {
    if (!DaemonLock.hasLocks(folder)) {
      throw new SettingsError(
          """
          The file system of %s has no file locks, which the state needs. Choose another folder \
          with --state, or 'state' in the settings; your home folder usually has them.\
          """
              .formatted(folder));
    }
  }

  private static Path unused(Path folder, String stem) {
    Path file = folder.resolve(stem + ENDING);
    for (int copy = 2; Files.exists(file, LinkOption.NOFOLLOW_LINKS); copy++) {
      file = folder.resolve(stem + "-" + copy + ENDING);
    }
    return file;
  }

  private static JdbcDataSource source(Path folder, String name) {
    var source = new JdbcDataSource();
    source.setURL("jdbc:h2:file:" + folder.toAbsolutePath().resolve(name) + OPTIONS);
    return source;
  }

  private static boolean isDamaged(JdbcDataSource source) throws IOException {
    try (Connection probe = source.getConnection()) {
      return !probe.isValid(0) || hasDamagedRows(probe);
    } catch (SQLException e) {
      if (showsDamage(e)) {
        return true;
      }
      throw new IOException("the state cannot be opened: " + ErrorText.describe(e));
    }
  }

  /**
   * H2 checks its headers, and not its rows. A lost page reads as zeros, which no text here has.
   */
  private static boolean hasDamagedRows(Connection connection) throws SQLException, IOException {
    var sql = new Sql(connection);
    String tables =
        "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'";
    try {
      for (String table : sql.query(tables, row -> row.getString(1))) {
        if (sql.query("SELECT * FROM \"" + table + "\"", Database::hasZeros).contains(true)) {
          return true;
        }
      }
      return false;
    } catch (SQLException e) {
      // If reading failed, the caller judges whether the file or its disk is at fault.
      if (ExceptionUtils.indexOfType(e, IOException.class) >= 0) {
        throw e;
      }
      return true;
    }
  }

  private static boolean hasZeros(ResultSet row) throws SQLException {
    for (int column = 1; column <= row.getMetaData().getColumnCount(); column++) {
      if (String.valueOf(row.getString(column)).contains("\0")) {
        return true;
      }
    }
    return false;
  }

  /**
   * A file that is too short or makes no sense is damaged. One that could not be read this time is
   * not.
   */
  static boolean showsDamage(SQLException failure) {
    IOException reading = ExceptionUtils.throwableOfType(failure, IOException.class);
    return reading != null
        ? reading instanceof EOFException
        : failure.getErrorCode() == ErrorCode.FILE_CORRUPTED_1
            || failure.getErrorCode() == ErrorCode.GENERAL_ERROR_1;
  }

  private static void migrate(JdbcDataSource source) {
    Flyway.configure(Database.class.getClassLoader())
        .dataSource(source)
        .locations("classpath:db/migration")
        .failOnMissingLocations(true)
        .load()
        .migrate();
  }

  /**
   * Runs the work and commits it, or leaves nothing of it.
   *
   * @throws CannotStore if the disk failed. A bug is thrown as itself, since no user could mend it
   *     by freeing space
   */
  public <T> T transaction(Work<T> work) {
    try {
      return CompletableFuture.supplyAsync(() -> attempt(work), thread).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private <T> T attempt(Work<T> work) {
    try {
      if (connection == null) {
        connection = source.getConnection();
        connection.setAutoCommit(false);
      }
      var sql = new Sql(connection);
      T result = work.in(sql);
      connection.commit();
      if (sql.wrote()) {
        sync(connection);
      }
      return result;
    } catch (RuntimeException e) {
      disconnect();
      throw e;
    } catch (IOException
        | SQLSyntaxErrorException
        | SQLDataException
        | SQLIntegrityConstraintViolationException bug) {
      disconnect();
      throw new IllegalStateException(bug);
    } catch (SQLException e) {
      disconnect();
      throw new CannotStore(e);
    }
  }

  /** The commit stands even if this fails; to report a failure would have it made twice. */
  private static void sync(Connection committed) {
    try (Statement sync = committed.createStatement()) {
      sync.execute("CHECKPOINT SYNC");
    } catch (SQLException e) {
      LOG.warn("The state may not have reached its disk: {}", ErrorText.describe(e));
    }
  }

  /** Closing rolls back whatever was not committed. */
  private void disconnect() {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      LOG.warn("The state did not close cleanly: {}", ErrorText.describe(e));
    }
    connection = null;
  }

  @Override
  public void close() {
    CompletableFuture.runAsync(this::disconnect, thread).join();
    thread.shutdown();
  }

  /** The disk under a state has failed, most often because it is full. */
  public static final class CannotStore extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    public CannotStore(SQLException failure) {
      super(
          "the state cannot be stored (%s); %s"
              .formatted(
                  ErrorText.describe(failure),
                  showsDamage(failure)
                      ? "if its file is damaged, a restart rebuilds it"
                      : "check the space and quota of its folder"),
          new IOException(failure));
    }
  }
}
