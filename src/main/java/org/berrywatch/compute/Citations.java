package org.berrywatch.compute;

import java.util.List;
import java.util.stream.Stream;

/** The papers that a methods paragraph cites. */
enum Citations {
  BONINI(
      "Bonini, John and Vanderbilt, David and Rabe, Karin M.",
      "Berry flux diagonalization: Application to electric polarization",
      new Place("Phys. Rev. B", "102", "045141", 2020)),
  POTESHMAN(
      "Poteshman, Abigail N. and Ricci, Francesco and Neaton, Jeffrey B.",
      "High-throughput computation of electric polarization in solids via {Berry} flux"
          + " diagonalization",
      new Place("npj Comput. Mater.", "12", "doi:10.1038/s41524-025-01955-1", 2026)),
  KING_SMITH(
      "King-Smith, R. D. and Vanderbilt, David",
      "Theory of polarization of crystalline solids",
      new Place("Phys. Rev. B", "47", "1651", 1993)),
  ESPRESSO(
      "Giannozzi, Paolo and others",
      "{QUANTUM ESPRESSO}: a modular and open-source software project for quantum simulations of"
          + " materials",
      new Place("J. Phys.: Condens. Matter", "21", "395502", 2009)),
  VASP(
      "Kresse, G. and Furthm{\\\"u}ller, J.",
      "Efficient iterative schemes for ab initio total-energy calculations using a plane-wave basis"
          + " set",
      new Place("Phys. Rev. B", "54", "11169", 1996)),
  ABINIT(
      "Gonze, Xavier and others",
      "The {Abinit} project: Impact, environment and recent developments",
      new Place("Comput. Phys. Commun.", "248", "107042", 2020)),
  PBE(
      "Perdew, John P. and Burke, Kieron and Ernzerhof, Matthias",
      "Generalized gradient approximation made simple",
      new Place("Phys. Rev. Lett.", "77", "3865", 1996)),
  PBESOL(
      "Perdew, John P. and others",
      "Restoring the density-gradient expansion for exchange in solids and surfaces",
      new Place("Phys. Rev. Lett.", "100", "136406", 2008)),
  D3(
      "Grimme, Stefan and Antony, Jens and Ehrlich, Stephan and Krieg, Helge",
      "A consistent and accurate ab initio parametrization of density functional dispersion"
          + " correction ({DFT-D}) for the 94 elements {H-Pu}",
      new Place("J. Chem. Phys.", "132", "154104", 2010)),
  D3_BJ(
      "Grimme, Stefan and Ehrlich, Stephan and Goerigk, Lars",
      "Effect of the damping function in dispersion corrected density functional theory",
      new Place("J. Comput. Chem.", "32", "1456", 2011));

  /** Where a paper appeared. A paper without page numbers has "doi:" and its DOI for a page. */
  private record Place(String journal, String volume, String page, int year) {}

  private final String authors;
  private final String title;

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings cannot change.
  private final Place place;

  Citations(String authors, String title, Place place) {
    this.authors = authors;
    this.title = title;
    this.place = place;
  }

  private List<String> surnames() {
    return Stream.of(authors.replace("{\\\"u}", "ü").split(" and ", -1))
        .map(name -> name.replaceFirst(",.*", ""))
        .toList();
  }

  /** The citation as it stands in the text. */
  String cited() {
    List<String> names = surnames();
    int last = names.size() - 1;
    String who =
        names.contains("others") || last > 2
            ? names.get(0) + " et al."
            : String.join(", ", names.subList(0, last)) + " and " + names.get(last);
    return "%s, %s %s, %s (%s)".formatted(who, place.journal, place.volume, place.page, place.year);
  }

  String bibtex() {
    String key = surnames().get(0).replace("-", "") + place.year;
    String page =
        place.page.startsWith("doi:")
            ? "doi = {%s}".formatted(place.page.substring(4))
            : "pages = {%s}".formatted(place.page);
    return """
    @article{%s,
      author = {%s},
      title = {%s},
      journal = {%s},
      volume = {%s},
      %s,
      year = {%s}
    }
    """
        .formatted(key, authors, title, place.journal, place.volume, page, place.year);
  }
}
