package org.berrywatch.cli;

import java.io.IOException;
import org.berrywatch.report.Text;
import org.berrywatch.store.Requests;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "forget",
    description =
        "Drop a chain from the status and end its alert, until its files change. No file is"
            + " deleted.",
    sortOptions = false)
final class ForgetCommand extends BaseCommand {
  @Parameters(paramLabel = "CHAIN", description = "By name or folder.")
  private String name = "";

  @Mixin private ResultsOptions results = new ResultsOptions();

  @Override
  public Integer call() throws IOException {
    String chain = results.find(name).orElseThrow(() -> results.unknown(name)).chain();
    out()
        .println(
            Text.line(chain)
                + " is to be forgotten. "
                + results.ask(Requests.Action.FORGET, chain));
    return 0;
  }
}
