using System.CommandLine;

namespace Haplotint.Cli;

internal static class Program
{
    private static int Main(string[] args) => Host.Run(Commands(), args);

    private static RootCommand Commands() =>
        new("Works out which sequencing reads came from which chromosome copy or virus strain.")
        {
            new PhaseCommand(),
            new StrainsCommand(),
            new TagCommand(),
            new SolveCommand(),
            new ExtractCommand(),
            new StatsCommand(),
            new CompareCommand(),
            new CompletionCommand(),
            new TrainCommand(),
        };
}
