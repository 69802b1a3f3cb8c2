using System.CommandLine;
using Haplotint.Coloring;
using Haplotint.Formats;
using Haplotint.Reports;

namespace Haplotint.Cli;

internal sealed class SolveCommand : HaplotintCommand
{
    private readonly Argument<string> file = new("FILE") { Description = "A SNP matrix or a fragment file; - for standard input." };
    private readonly Option<int> haplotypes = Numbers.Whole("-k", "The number of haplotypes.", 1, Limits.Colors);
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        Required = true,
    };
    private readonly EngineFlags engine;

    public SolveCommand()
        : base("solve", "Assemble k haplotypes from a SNP matrix or a fragment file.",
            "haplotint solve examples/tetraploid.matrix.txt -k 4 -o out")
    {
        haplotypes.Required = true;
        Add(file);
        Add(haplotypes);
        Add(output);
        engine = new EngineFlags(this);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(file), folder = parsed.GetRequiredValue(output);
        int k = parsed.GetValue(haplotypes);
        using var outputs = new OutputSet(path);
        var files = new SolutionFiles(outputs, folder);

        var input = FragmentInput.Read(path, context);
        if (k > input.Fragments.Count)
            throw new HaplotintException($"-k {k} asks for more haplotypes than {path} has fragments ({input.Fragments.Count}).");
        var solution = Solution.Find(input.Fragments, k, engine.Read(parsed), context);
        files.Write(solution, input);
        outputs.Commit();

        terminal.Say($"{k} haplotypes over {input.Fragments.SiteCount:N0} sites, from {input.Fragments.Count:N0} fragments "
            + $"in {solution.Blocks.Count:N0} block(s). MEC {solution.Mec:N0} of {input.Fragments.CallCount:N0} calls.");
        terminal.Say($"Wrote {folder}");
    }
}
