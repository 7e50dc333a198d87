package org.berrywatch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.berrywatch");
  private static final List<String> LAYERS =
      List.of(
          "cli api",
          "watch campaign notify jobs store settings",
          "plan report bench",
          "chain",
          "discovery",
          "qe vasp abinit",
          "io",
          "flux",
          "dft",
          "crystal linalg");

  private static String[] packages(List<String> layers) {
    return layers.stream()
        .flatMap(layer -> Stream.of(layer.split(" ")))
        .map(name -> "org.berrywatch." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void packagesDependDownwardOnly() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(MAIN);
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, i)))
          .check(MAIN);
    }
    slices().matching("org.berrywatch.(*)..").should().beFreeOfCycles().check(MAIN);
    slices()
        .matching("org.berrywatch.(qe|vasp|abinit)..")
        .should()
        .notDependOnEachOther()
        .check(MAIN);
  }

  @Test
  void physicsKnowsNoFramework() {
    classes()
        .that()
        .resideInAnyPackage(packages(List.of("flux dft crystal linalg")))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "", "java..", "org.berrywatch..", "org.ejml..", "org.bytedeco..", "org.jspecify..")
        .check(MAIN);
  }

  @Test
  void onlyTheDaemonKnowsItsFrameworks() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(LAYERS.subList(0, 2)))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.camel..", "io.quarkus..", "org.h2..", "jakarta..", "picocli..")
        .check(MAIN);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(MAIN).allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
  }

  /**
   * A new place that deletes or moves a file has to be checked against the rule, and then listed.
   */
  @Test
  void fewClassesDeleteOrMoveFiles() {
    noClasses()
        .that()
        .haveNameNotMatching(
            ".*\\.(AtomicFile|TemporaryFolder|JobFolders|DaemonLock|Database|RunFolders|Requests|DoctorCommand|RemedyJobs|RunFolder|StructureFiles)")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "deletes or moves a file",
                call ->
                    call.getTarget()
                        .getFullName()
                        .matches("java\\.(nio\\.file\\.Files|io\\.File)\\.(delete|move|rename).*")))
        .check(MAIN);
  }

  @Test
  void findingChainsKnowsNothingOfComputingThem() {
    noClasses()
        .that()
        .resideInAPackage("..discovery..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..flux..", "..linalg..")
        .check(MAIN);
  }

  @Test
  void onlyTheListOfCodesAndTheBenchmarkKnowACode() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(List.of("qe vasp abinit bench")))
        .and()
        .doNotHaveSimpleName("Codes")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(List.of("qe vasp abinit")))
        .check(MAIN);
  }

  @Test
  void onlyTheSetsOfTroublesFireAndResolveAlerts() {
    noClasses()
        .that()
        .resideInAPackage("..watch..")
        .and()
        .haveNameNotMatching(".*\\.(Alerts|Troubles)")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "makes an alert",
                call ->
                    call.getTarget().getFullName().matches(".*\\.Alert\\.(firing|resolved)\\(.*")))
        .check(MAIN);
  }

  @Test
  void theBeansKnowNoFramework() {
    noClasses()
        .that()
        .resideInAPackage("..watch..")
        .and()
        .haveNameNotMatching(".*\\.(Beans|CamelRuntime|Routing|Daemon|Turns)")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.camel..", "io.quarkus..", "jakarta..")
        .check(MAIN);
  }
}
