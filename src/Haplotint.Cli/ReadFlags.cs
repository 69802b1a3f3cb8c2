using System.CommandLine;
using Haplotint.Formats;

namespace Haplotint.Cli;

/// <summary>The arguments that say which reads to use, the same for every command that reads alignments.</summary>
internal sealed class ReadFlags
{
    private readonly Argument<string[]> reads = new("READS")
    {
        Description = "Aligned reads: SAM, BAM or CRAM, in any order; - for standard input.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> reference = new("--reference", "-r")
    {
        Description = "The FASTA file that the reads were aligned to.",
        HelpName = "FA",
    };
    private readonly Option<string[]> regions = new("--region")
    {
        Description = "Only this contig, contig:from-to or BED file. May be repeated.",
        HelpName = "REGION",
    };
    private readonly Option<string[]> samples = new("--sample")
    {
        Description = "Only this sample. May be repeated.",
        HelpName = "NAME",
    };
    private readonly Option<int> minMapQuality;
    private readonly Option<string> tempDir = new("--temp-dir")
    {
        Description = "Where piped and unsorted input spills (default: $TMPDIR).",
        HelpName = "DIR",
    };

    public ReadFlags(Command command, bool needsReference = false, bool oneFile = false,
        int defaultMapQuality = ReadOptions.DefaultMinMapQuality)
    {
        minMapQuality = Numbers.Whole(
            "--min-mapq", $"Lowest mapping quality to use (default: {defaultMapQuality}).", 0, byte.MaxValue);
        reference.Required = needsReference;
        reads.Arity = oneFile ? ArgumentArity.ExactlyOne : reads.Arity;
        reads.Validators.Add(result =>
        {
            // A list of files takes in whatever is not a known option.
            if (result.Tokens.FirstOrDefault(token =>
                token.Value is ['-', _, ..] && !File.Exists(token.Value)) is { } typo)
                result.AddError($"Unknown option '{typo.Value}'.");
        });
        command.Add(reads);
        foreach (var option in new Option[] { reference, regions, samples, minMapQuality, tempDir })
            command.Add(option);
    }

    /// <summary>The values as given. Nothing is opened yet, so that outputs can be checked first.</summary>
    public ReadRequest Read(ParseResult parsed) => new(parsed.GetRequiredValue(reads))
    {
        Reference = parsed.GetValue(reference),
        Regions = parsed.GetValue(regions) ?? [],
        Samples = parsed.GetValue(samples) ?? [],
        MinMapQuality = parsed.Given(minMapQuality),
        TempDir = parsed.GetValue(tempDir),
    };
}
