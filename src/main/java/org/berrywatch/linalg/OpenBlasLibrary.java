package org.berrywatch.linalg;

import java.io.File;
import java.net.URISyntaxException;
import java.security.CodeSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads OpenBLAS and its JNI bindings.
 *
 * <p>An installation has the libraries unpacked, by architecture, in the folder that the property
 * {@code berrywatch.native} names. Loading them from there is several times quicker than JavaCPP's
 * search, and writes nothing. The launcher keeps OpenBLAS to one thread, since links spread over
 * threads scale better than threads inside a product.
 */
final class OpenBlasLibrary {
  private static final List<String> IN_ORDER =
      List.of(
          "libgcc_s.so.1",
          "libquadmath.so.0",
          "libgfortran.so.5",
          "libopenblas.so.0",
          "libjnijavacpp.so",
          "libjniopenblas.so");

  private OpenBlasLibrary() {}

  static void load() {
    String folder = System.getProperty("berrywatch.native");
    if (folder == null) {
      folder = besideTheJar();
    }
    if (folder != null) {
      System.setProperty("org.bytedeco.javacpp.loadlibraries", "false");
      for (String name : IN_ORDER) {
        var file = new File(new File(folder, System.getProperty("os.arch")), name);
        // Only x86-64 has a quadmath library.
        if (file.exists() || !name.startsWith("libquadmath")) {
          System.load(file.getAbsolutePath());
        }
      }
    }
  }

  /**
   * A user's program has lib/app/berrywatch.jar on its class path, and no launcher that names
   * lib/native.
   */
  private static @Nullable String besideTheJar() {
    CodeSource jar = OpenBlasLibrary.class.getProtectionDomain().getCodeSource();
    try {
      File folder = jar == null ? null : new File(jar.getLocation().toURI().resolve("../native"));
      return folder != null && folder.isDirectory() ? folder.getPath() : null;
    } catch (URISyntaxException | IllegalArgumentException e) {
      return null;
    }
  }
}
