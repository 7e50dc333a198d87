package org.berrywatch.watch.scan;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.berrywatch.io.Listing;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.KnownRoot;
import org.berrywatch.watch.state.StateStore;

/**
 * Tells a file system that is away from a folder that was deleted. A file system that is away
 * leaves behind a link that leads nowhere, an empty mount point on another device, or a folder that
 * gives errors. The devices are stored, since each {@code --once} call starts afresh.
 */
record Mounts(StateStore store) {
  static final String UNMOUNTED = "it is empty, and its file system is no longer mounted there";

  /** A place under a root at which a file system is away, and how that shows. */
  record Away(Path place, String fault) {
    boolean hides(ChainState chain) {
      return Path.of(chain.folder()).startsWith(place) || Path.of(chain.anchor()).startsWith(place);
    }
  }

  private Map<String, String> devices(Path root) {
    return store.root(root).map(KnownRoot::devices).orElse(Map.of());
  }

  /** Stores the devices of a root's mounts. An earlier one is kept while chains lie under it. */
  void remember(Path root, List<Path> mounts) {
    var devices = new TreeMap<>(devices(root));
    devices
        .keySet()
        .removeIf(place -> !mounts.contains(Path.of(place)) && !isNeeded(root, Path.of(place)));
    for (Path mount : mounts) {
      device(mount)
          .filter(device -> !device.equals(devices.get(mount.toString())) && !isEmpty(mount))
          .ifPresent(device -> devices.put(mount.toString(), device));
    }
    store.remember(root, new KnownRoot(true, devices));
  }

  private boolean isNeeded(Path root, Path mount) {
    return !store.chainsUnder(mount).isEmpty() && find(root, mount).isPresent();
  }

  /** Whether a folder is empty, and had its entries on another device. */
  boolean isUnmounted(Path root, Path folder) {
    String known = devices(root).get(folder.toString());
    return known != null && !device(folder).orElse(known).equals(known) && isEmpty(folder);
  }

  private static Optional<String> device(Path folder) {
    try {
      return Optional.of(String.valueOf(Files.getAttribute(folder, "unix:dev")));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static boolean isEmpty(Path folder) {
    try {
      return Listing.names(folder).isEmpty();
    } catch (IOException e) {
      return false;
    }
  }

  /** The places under a root that hide any of these chains. */
  List<Away> hiding(Path root, List<ChainState> chains) {
    var found = new ArrayList<Away>();
    for (ChainState chain : chains) {
      Path folder = Path.of(chain.folder());
      if (folder.startsWith(root) && found.stream().noneMatch(away -> away.hides(chain))) {
        // The runs themselves may be the links.
        Path run = Path.of(chain.anchor());
        find(root, run.startsWith(folder) ? run : folder).ifPresent(found::add);
      }
    }
    return found;
  }

  /** The first place on the way from a root to a folder at which a file system is away. */
  private Optional<Away> find(Path root, Path folder) {
    Path place = root;
    for (int depth = root.getNameCount(); depth < folder.getNameCount(); depth++) {
      place = place.resolve(folder.getName(depth));
      try {
        if (!Files.readAttributes(place, BasicFileAttributes.class).isDirectory()) {
          return Optional.empty();
        }
      } catch (NoSuchFileException e) {
        return Files.exists(place, LinkOption.NOFOLLOW_LINKS)
            ? Optional.of(new Away(place, "it is a link whose target does not exist"))
            : Optional.empty();
      } catch (AccessDeniedException e) {
        return Optional.empty();
      } catch (IOException e) {
        return Optional.of(new Away(place, "its file system does not answer"));
      }
      if (isUnmounted(root, place)) {
        return Optional.of(new Away(place, UNMOUNTED));
      }
    }
    return Optional.empty();
  }
}
