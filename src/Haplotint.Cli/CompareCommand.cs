using System.CommandLine;
using Haplotint.Evaluation;
using Haplotint.Formats;
using Haplotint.Reports;

namespace Haplotint.Cli;

internal sealed class CompareCommand : HaplotintCommand
{
    private readonly Argument<string> truth =
        new("TRUTH") { Description = "A phased VCF file, or a FASTA file of strains." };
    private readonly Argument<string> result =
        new("RESULT") { Description = "A file of the same kind; - for standard input." };
    private readonly Option<bool> json = new("--json") { Description = "Print the figures as JSON." };
    private readonly Option<string> sample = new("--sample")
    {
        Description = "The sample (default: the first that both files have).",
        HelpName = "NAME",
    };
    private readonly Option<string> sites = new("--sites")
    {
        Description = "Also list each phased site, with its PQ, its switches and whether it is wrong.",
        HelpName = "OUT.tsv",
    };

    public CompareCommand()
        : base("compare", "Score a phasing or a set of strains against a truth.",
            "haplotint compare truth.vcf phased.vcf.gz")
    {
        Add(truth);
        Add(result);
        Add(json);
        Add(sample);
        Add(sites);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        string truthPath = parsed.GetRequiredValue(truth), resultPath = parsed.GetRequiredValue(result);
        if (truthPath == FileSystem.Standard && resultPath == FileSystem.Standard)
            throw new UsageException("only one of TRUTH and RESULT can be standard input.");
        using var outputs = new OutputSet(truthPath, resultPath);
        var summary = outputs.Add(FileSystem.Standard);
        var list = parsed.GetValue(sites) is { } listPath ? outputs.Add(listPath) : null;

        using var comparison = new Comparison(truthPath, resultPath, context);
        var figures = Score(comparison, parsed.GetValue(sample), list);
        terminal.EndProgress();
        if (parsed.GetValue(json))
            ScoreTables.WriteJson(figures, summary.Text);
        else
            ScoreTables.WriteText(figures, summary.Text);
        outputs.Commit();
        terminal.Wrote(list?.Path);
    }

    private static ScoreTables.Figure[] Score(Comparison comparison, string? sample, OutputFile? list)
    {
        if (comparison.IsOfStrains)
        {
            return sample is null && list is null
                ? ScoreTables.Figures(comparison.ScoreStrains())
                : throw new UsageException("--sample and --sites are for VCF files, and these are FASTA files.");
        }
        var score = comparison.ScorePhasing(sample);
        if (list is not null)
            ScoreTables.WriteSites(score, list.Text);
        return ScoreTables.Figures(score);
    }
}
