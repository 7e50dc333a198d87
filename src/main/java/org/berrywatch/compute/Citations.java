package org.berrywatch.compute;

import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The papers that a methods paragraph cites. */
public enum Citations {
  BONINI(
      "Bonini, John and Vanderbilt, David and Rabe, Karin M.",
      "Berry flux diagonalization: Application to electric polarization",
      "Phys. Rev. B",
      "102",
      "045141",
      2020),
  POTESHMAN(
      "Poteshman, Abigail N. and Ricci, Francesco and Neaton, Jeffrey B.",
      "High-throughput computation of electric polarization in solids via {Berry} flux"
          + " diagonalization",
      "npj Comput. Mater.",
      "12",
      "doi:10.1038/s41524-025-01955-1",
      2026),
  KING_SMITH(
      "King-Smith, R. D. and Vanderbilt, David",
      "Theory of polarization of crystalline solids",
      "Phys. Rev. B",
      "47",
      "1651",
      1993),
  ESPRESSO(
      "Giannozzi, Paolo and others",
      "{QUANTUM ESPRESSO}: a modular and open-source software project for quantum simulations of"
          + " materials",
      "J. Phys.: Condens. Matter",
      "21",
      "395502",
      2009),
  VASP(
      "Kresse, G. and Furthm{\\\"u}ller, J.",
      "Efficient iterative schemes for ab initio total-energy calculations using a plane-wave basis"
          + " set",
      "Phys. Rev. B",
      "54",
      "11169",
      1996),
  ABINIT(
      "Gonze, Xavier and others",
      "The {Abinit} project: Impact, environment and recent developments",
      "Comput. Phys. Commun.",
      "248",
      "107042",
      2020),
  PBE(
      "Perdew, John P. and Burke, Kieron and Ernzerhof, Matthias",
      "Generalized gradient approximation made simple",
      "Phys. Rev. Lett.",
      "77",
      "3865",
      1996),
  PBESOL(
      "Perdew, John P. and others",
      "Restoring the density-gradient expansion for exchange in solids and surfaces",
      "Phys. Rev. Lett.",
      "100",
      "136406",
      2008),
  D3(
      "Grimme, Stefan and Antony, Jens and Ehrlich, Stephan and Krieg, Helge",
      "A consistent and accurate ab initio parametrization of density functional dispersion"
          + " correction ({DFT-D}) for the 94 elements {H-Pu}",
      "J. Chem. Phys.",
      "132",
      "154104",
      2010),
  D3_BJ(
      "Grimme, Stefan and Ehrlich, Stephan and Goerigk, Lars",
      "Effect of the damping function in dispersion corrected density functional theory",
      "J. Comput. Chem.",
      "32",
      "1456",
      2011);

  private final String authors;
  private final String title;
  private final String journal;
  private final String volume;
  private final String page;
  private final int year;

  Citations(String authors, String title, String journal, String volume, String page, int year) {
    this.authors = authors;
    this.title = title;
    this.journal = journal;
    this.volume = volume;
    this.page = page;
    this.year = year;
  }

  private List<String> surnames() {
    return Stream.of(authors.replace("{\\\"u}", "ü").split(" and ", -1))
        .map(name -> name.replaceFirst(",.*", ""))
        .toList();
  }

  /** As it stands in the text. */
  public String cited() {
    List<String> names = surnames();
    int last = names.size() - 1;
    return (names.contains("others") || last > 2
            ? names.get(0) + " et al."
            : String.join(", ", names.subList(0, last)) + " and " + names.get(last))
        + ", "
        + journal
        + " "
        + volume
        + ", "
        + page
        + " ("
        + year
        + ")";
  }

  public String bibtex() {
    var entry =
        new StringJoiner(
            ",\n  ", "@article{" + surnames().get(0).replace("-", "") + year + ",\n  ", "\n}\n");
    // A paper without page numbers is cited by its DOI.
    String[] place = page.startsWith("doi:") ? page.split(":", 2) : new String[] {"pages", page};
    List<String> values = List.of(authors, title, journal, volume, place[1], String.valueOf(year));
    List<String> keys = List.of("author", "title", "journal", "volume", place[0], "year");
    IntStream.range(0, keys.size())
        .forEach(i -> entry.add(keys.get(i) + " = {" + values.get(i) + "}"));
    return entry.toString();
  }
}
