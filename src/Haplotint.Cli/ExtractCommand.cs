using System.CommandLine;
using Haplotint.Alleles;
using Haplotint.Alleles.Extraction;
using Haplotint.Formats;

namespace Haplotint.Cli;

internal sealed class ExtractCommand : HaplotintCommand
{
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The file to write; - for standard output. The sites go to FILE.sites.tsv.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<string> vcf = new("--vcf")
    {
        Description = "Known variants (default: find SNPs in the reads).",
        HelpName = "CALLS",
    };
    private readonly Option<FragmentFormat> format = Choice.Of<FragmentFormat>(
        "--format", "What to write (default: fragments with --vcf, else matrix).");
    private readonly Option<double> minFrequency = Numbers.Real(
        "--min-frequency", "Share of a position's calls that two bases each need (default: more than error explains).",
            0, 0.5);
    private readonly Option<int> maxInsert = Numbers.Whole(
        "--max-insert", $"Longest insert whose mates are joined (default: {Molecule.LongestGap}).", 1,
            Molecule.LongestGap);
    private readonly ReadFlags reads;

    public ExtractCommand()
        : base("extract", "Turn aligned reads into a SNP matrix or a fragment file.",
            "haplotint extract reads.bam -o matrix.txt")
    {
        foreach (var option in new Option[] { output, vcf, format, minFrequency, maxInsert })
            Add(option);
        reads = new ReadFlags(this);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        var options = new ExtractOptions(reads.Read(parsed), parsed.GetRequiredValue(output))
        {
            Vcf = parsed.GetValue(vcf),
            Format = parsed.Given(format),
            MinFrequency = parsed.Given(minFrequency),
            MaxInsert = parsed.Given(maxInsert),
        };
        if (options is { Vcf: not null, MinFrequency: not null })
            throw new UsageException("--min-frequency is for finding sites, and --vcf gives them. Use one of the two.");

        var summary = Extractor.Run(options, context);
        terminal.Say($"{summary.Fragments:N0} fragments over {summary.Sites:N0} sites.");
        if (summary.SkippedReads.Length > 0)
            terminal.Say($"Reads not used: {summary.SkippedReads}.");
        if (summary.SkippedVariants.Length > 0)
            terminal.Say($"Variants not used: {summary.SkippedVariants}.");
        string sites = $"{options.Output}.sites.tsv";
        terminal.Wrote(options.Output, File.Exists(sites) ? sites : null);
    }
}
