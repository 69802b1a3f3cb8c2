using System.CommandLine;
using Haplotint.Formats;
using Haplotint.Reports;
using Haplotint.Strains;

namespace Haplotint.Cli;

internal sealed class StrainsCommand : HaplotintCommand
{
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        Required = true,
    };
    private readonly Option<int> count =
        Numbers.Whole("-k", "The number of strains (default: by the evidence).", 1, Limits.Colors);
    private readonly Option<double> minFrequency = Numbers.Real(
        "--min-frequency", "Merge rarer strains into their nearest (default: report all that the reads prove).", 0, 1);
    private readonly Option<string> primers = new("--primers")
    {
        Description = "Amplicon primers, to cut from the ends of reads.",
        HelpName = "BED",
    };
    private readonly ReadFlags reads;
    private readonly ReportFlag report;
    private readonly EngineFlags engine;

    public StrainsCommand()
        : base("strains", "Reconstruct the virus strains in a sample: how many, how frequent, and their sequences.",
            "haplotint strains reads.bam --reference virus.fa -o out")
    {
        reads = new ReadFlags(this, needsReference: true, defaultMapQuality: StrainOptions.DefaultMinMapQuality);
        Add(output);
        Add(count);
        Add(minFrequency);
        Add(primers);
        report = new ReportFlag(this);
        engine = new EngineFlags(this);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        var options = new StrainOptions(reads.Read(parsed))
        {
            Count = parsed.Given(count),
            MinFrequency = parsed.GetValue(minFrequency),
            Primers = parsed.GetValue(primers),
            Engine = engine.Read(parsed),
        };
        string folder = parsed.GetRequiredValue(output);
        using var outputs = new OutputSet([.. options.Reads.Files, options.Primers]);
        var files = new StrainFiles(outputs, folder, report.Path(parsed));

        var result = StrainFinder.Find(options, context);
        files.Write(result, ReportFlag.Notes(parsed, result.Warnings));
        outputs.Commit();

        foreach (var segment in result.Segments)
        {
            string shares = string.Join(", ", segment.Strains.Select(strain => $"{strain.Frequency * 100:G3}%"));
            terminal.Say($"{segment.Name}: {Terminal.Count(segment.Strains.Count, "strain")} "
                + $"from {segment.Reads.Count:N0} reads or pairs: {shares}.");
        }
        if (result.SkippedReads.Length > 0)
            terminal.Say($"Reads not used: {result.SkippedReads}.");
        terminal.Wrote(outputs.Committed);
    }
}
