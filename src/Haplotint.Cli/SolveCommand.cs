using System.CommandLine;
using Haplotint.Coloring;
using Haplotint.Coloring.Review;
using Haplotint.Formats;
using Haplotint.Reports;

namespace Haplotint.Cli;

internal sealed class SolveCommand : HaplotintCommand
{
    private readonly Argument<string> file =
        new("FILE") { Description = "A SNP matrix or a fragment file; - for standard input." };
    private readonly Option<int> haplotypes = Numbers.Whole("-k", "The number of haplotypes.", 1, Limits.Colors);
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        Required = true,
    };
    private readonly Option<string> graph = new("--graph")
    {
        Description = "Also write the read-overlap graph, for Cytoscape or Gephi.",
        HelpName = "OUT.graphml",
    };
    private readonly ReportFlag report;
    private readonly EngineFlags engine;

    public SolveCommand()
        : base("solve", "Assemble k haplotypes from a SNP matrix or a fragment file.",
            "haplotint solve examples/tetraploid.matrix.txt -k 4 -o out")
    {
        haplotypes.Required = true;
        Add(file);
        Add(haplotypes);
        Add(output);
        report = new ReportFlag(this);
        Add(graph);
        engine = new EngineFlags(this);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(file), folder = parsed.GetRequiredValue(output);
        int k = parsed.GetValue(haplotypes);
        using var outputs = new OutputSet(path);
        var files = new SolutionFiles(outputs, folder, report.Path(parsed));
        var graphFile = parsed.GetValue(graph) is { } graphPath ? outputs.Add(graphPath) : null;

        var input = FragmentInput.Read(path, context);
        if (k > input.Fragments.Count)
            throw new HaplotintException(
                $"-k {k} asks for more haplotypes than {path} has fragments ({input.Fragments.Count}).");
        var solution = Solution.Find(input.Fragments, k, engine.Read(parsed), context);
        new FitCheck(context, "-k").All(solution);
        files.Write(solution, input, ReportFlag.Notes(parsed, terminal.Warnings));
        if (graphFile is not null)
            GraphMl.Write(solution, input.Names, graphFile.Text, context);
        outputs.Commit();

        terminal.Say($"{Terminal.Count(k, "haplotype")} over {Terminal.Count(input.Fragments.SiteCount, "site")}, "
            + $"from {Terminal.Count(input.Fragments.Count, "fragment")} "
            + $"in {Terminal.Count(solution.Blocks.Count, "block")}. "
            + $"MEC {solution.Mec:N0} of {input.Fragments.CallCount:N0} calls.");
        terminal.Wrote(outputs.Committed);
    }
}
