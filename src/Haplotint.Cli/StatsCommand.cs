using System.CommandLine;
using Haplotint.Evaluation;
using Haplotint.Formats;
using Haplotint.Reports;

namespace Haplotint.Cli;

internal sealed class StatsCommand : HaplotintCommand
{
    private readonly Argument<string> file =
        new("PHASED") { Description = "A phased VCF or BCF file; - for standard input." };
    private readonly Option<string> tsv = new("--tsv")
    {
        Description = "Also write all figures as a table that MultiQC reads; - for standard output.",
        HelpName = "OUT.tsv",
    };
    private readonly Option<string> sample =
        new("--sample") { Description = "The sample (default: the first).", HelpName = "NAME" };

    public StatsCommand()
        : base("stats", "Show how much of a VCF file is phased, and in how long sets.",
            "haplotint stats phased.vcf.gz --tsv stats.tsv")
    {
        Add(file);
        Add(tsv);
        Add(sample);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(file);
        string? tablePath = parsed.GetValue(tsv);
        using var outputs = new OutputSet(path);
        var table = tablePath is null ? null : outputs.Add(tablePath);
        var summary = tablePath is FileSystem.Standard or "/dev/stdout" ? null : outputs.Add(FileSystem.Standard);

        using var reader = new VcfReader(path, context);
        var calls = new SampleCalls(reader, SampleCalls.Choose(reader, parsed.GetValue(sample), context));
        var rows = PhasingStats.Of(calls);
        terminal.EndProgress();
        if (table is not null)
            StatsTables.WriteTsv(calls, rows, table.Text);
        if (summary is not null)
            StatsTables.WriteText(rows, summary.Text);
        outputs.Commit();
        terminal.Wrote(tablePath);
    }
}
