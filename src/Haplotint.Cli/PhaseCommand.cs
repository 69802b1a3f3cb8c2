using System.CommandLine;
using Haplotint.Phasing;
using Haplotint.Reports.Pages;

namespace Haplotint.Cli;

internal sealed class PhaseCommand : HaplotintCommand
{
    private readonly ReadFlags reads;
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The phased variants: .vcf, .vcf.gz or .bcf; - for standard output.",
        HelpName = "VCF",
        Required = true,
    };
    private readonly Option<string> vcf = new("--vcf")
    {
        Description = "The variants to phase (default: find them in the reads).",
        HelpName = "CALLS",
    };
    private readonly Option<string> ploidy = new("--ploidy")
    {
        Description = "Chromosome copies, or a BED file with them in column 4 (default: from the genotypes).",
        HelpName = "N|BED",
    };
    private readonly Option<double> minLink = Numbers.Real(
        "--min-link",
        $"Cut phase sets at links less sure than this, Phred-scaled (default: {PhaseOptions.DefaultMinLink}).",
        0, 60);
    private readonly Option<bool> keepGenotypes = new("--keep-genotypes")
    {
        Description = "Never correct a polyploid dosage.",
    };
    private readonly Option<string> tagged = new("--tagged")
    {
        Description = "Also write the reads with their haplotypes: .bam, .cram or .sam.",
        HelpName = "BAM",
    };
    private readonly ReportFlag report;
    private readonly EngineFlags engine;

    public PhaseCommand()
        : base("phase", "Phase the variants of diploid or polyploid samples.",
            "haplotint phase reads.bam --reference ref.fa --vcf calls.vcf.gz -o phased.vcf.gz")
    {
        reads = new ReadFlags(this);
        ploidy.Validators.Add(result =>
        {
            string text = result.Tokens[0].Value;
            if (PloidyMap.IsNumber(text)
                && !(int.TryParse(text, out int copies) && copies is >= 1 and <= Limits.Ploidy))
            {
                result.AddError(
                    $"--ploidy must be a whole number from 1 to {Limits.Ploidy} or a BED file, not '{text}'.");
            }
        });
        foreach (var option in new Option[] { output, vcf, ploidy, tagged, minLink, keepGenotypes })
            Add(option);
        report = new ReportFlag(this, "Also write a report, as one HTML file.");
        engine = new EngineFlags(this);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        var options = new PhaseOptions(reads.Read(parsed), parsed.GetRequiredValue(output))
        {
            Vcf = parsed.GetValue(vcf),
            Ploidy = parsed.GetValue(ploidy),
            MinLink = parsed.Given(minLink) ?? PhaseOptions.DefaultMinLink,
            KeepGenotypes = parsed.GetValue(keepGenotypes),
            Tagged = parsed.GetValue(tagged),
            Report = report.Path(parsed) is { } page
                ? (page, (result, file) => PhasePage.Write(result, ReportFlag.Notes(parsed, terminal.Warnings), file))
                : null,
            CommandLine = Environment.CommandLine,
            Engine = engine.Read(parsed),
        };
        if (options.Lack is { } lack)
            throw new UsageException(lack);
        var summary = Phaser.Run(options, context);

        terminal.Say($"Phased {summary[Outcome.Phased]:N0} of {summary.Heterozygous:N0} heterozygous variants, "
            + $"in {Terminal.Count(summary.PhaseSets, "phase set")}.");
        if (summary.Unphased.Length > 0)
            terminal.Say($"Not phased: {summary.Unphased}.");
        if (summary.ChangedGenotypes > 0)
            terminal.Say($"Genotypes changed: {summary.ChangedGenotypes:N0}. The old ones are in OGT.");
        if (summary.SkippedReads.Total > 0)
            terminal.Say($"Reads not used: {summary.SkippedReads}.");
        if (summary.TaggedRecords is long count)
            terminal.Say($"Tagged {count:N0} records.");
        terminal.Wrote(options.Output, options.Tagged, options.Report?.Path);
    }
}
