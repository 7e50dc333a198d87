package org.berrywatch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.berrywatch");

  /** A package may use only those on later lines. docs/architecture.md shows the same list. */
  private static final List<String> LAYERS =
      """
      cli
      api bench
      daemon
      watch.work
      watch.scan
      watch.state
      campaign
      campaign.strategy
      notify
      jobs store
      settings
      plan
      report
      compute
      compute.meaning
      compute.phases
      compute.path
      chain
      discovery
      codes.qe codes.vasp codes.abinit
      codes.qe.upf
      codes
      cif
      inputs flux
      states
      dft
      io
      crystal.parents
      crystal.match
      crystal.symmetry
      crystal linalg
      """
          .lines()
          .toList();

  private static final String PHYSICS = "flux.. states.. dft.. crystal.. linalg..";

  private static String[] packages(String names) {
    return Stream.of(names.split(" ")).map(name -> "org.berrywatch." + name).toArray(String[]::new);
  }

  @Test
  void packagesDependDownwardOnly() {
    classes().should().resideInAnyPackage(packages(String.join(" ", LAYERS))).check(MAIN);
    for (int i = 0; i < LAYERS.size(); i++) {
      for (String name : packages(LAYERS.get(i))) {
        String[] forbidden =
            Stream.of(packages(String.join(" ", LAYERS.subList(0, i + 1))))
                .filter(other -> !other.equals(name))
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(name)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden)
            .check(MAIN);
      }
    }
  }

  @Test
  void everyPackageIsSmallAndSaysItsJob() throws IOException {
    String manual = Files.readString(Path.of("docs/architecture.md"));
    for (String name : String.join(" ", LAYERS).split(" ")) {
      Path folder = Path.of("src/main/java/org/berrywatch", name.split("\\."));
      assertThat(folder.toFile().list((parent, file) -> file.endsWith(".java")))
          .hasSizeLessThanOrEqualTo(30);
      assertThat(folder.resolve("package-info.java")).content().startsWith("/**");
      assertThat(manual).containsPattern("(?m)(^|, )" + name + "[, ]");
    }
  }

  @Test
  void physicsKnowsNoFramework() {
    classes()
        .that()
        .resideInAnyPackage(packages(PHYSICS))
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
        .resideOutsideOfPackages(packages("cli daemon notify store settings"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.camel..", "io.quarkus..", "org.h2..", "jakarta..", "picocli..")
        .check(MAIN);
  }

  /** The launcher has these compiled at once. If one moved, speed would be lost in silence. */
  @Test
  void theLauncherNamesMethodsThatExist() throws IOException {
    String launcher = Files.readString(Path.of("src/dist/bin/berrywatch"));
    assertThat(launcher).contains("org.berrywatch.states.$method");
    List<MatchResult> named =
        Pattern.compile("'(\\w+)\\*?::([\\w*]+)'").matcher(launcher).results().toList();
    assertThat(named).hasSize(3);
    for (MatchResult method : named) {
      assertThat(MAIN.get("org.berrywatch.states." + method.group(1)).getMethods())
          .anyMatch(m -> method.group(2).equals("*") || m.getName().equals(method.group(2)));
    }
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
            ".*\\.(AtomicFile|FileModes|TemporaryFolder|JobFolders|DaemonLock|Database|RunFolders|Requests|DoctorCommand|RemedyJobs|RunFolder|StructureFiles)")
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
        .resideOutsideOfPackages(packages("codes.*.. bench"))
        .and()
        .doNotHaveSimpleName("Codes")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("codes.*.."))
        .check(MAIN);
  }

  @Test
  void onlyTheSetsOfTroublesFireAndResolveAlerts() {
    noClasses()
        .that()
        .resideInAnyPackage("..watch..", "..daemon..")
        .and()
        .haveNameNotMatching(".*\\.(ChainAlerts|MachineTroubles)")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "makes an alert",
                call ->
                    call.getTarget().getFullName().matches(".*\\.Alert\\.(firing|resolved)\\(.*")))
        .check(MAIN);
  }

  /**
   * Catching every exception turns a bug into an answer. Each class that is listed passes it on, or
   * reports it as a bug; {@code Hdf5File} and {@code StateRecovery} say why they cannot.
   */
  @Test
  void fewClassesCatchWhatTheyDoNotExpect() {
    assertThat(MAIN.stream().filter(ArchitectureTest::catchesBugs).map(JavaClass::getSimpleName))
        .isSubsetOf(
            "AbinitWavefunctions BackgroundTasks CamelRuntime Courier Database Hdf5File JobQueue Planning Remedies Routing StateRecovery UnpackedFile Vasp VaspWavefunctions WfkFile"
                .split(" "));
  }

  private static boolean catchesBugs(JavaClass type) {
    return type.getCodeUnits().stream()
        .flatMap(code -> code.getTryCatchBlocks().stream())
        .flatMap(block -> block.getCaughtThrowables().stream())
        .anyMatch(caught -> caught.getSimpleName().matches("(Runtime|NullPointer|)Exception"));
  }
}
