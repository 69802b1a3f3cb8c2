using System.CommandLine;
using Haplotint.Phasing;

namespace Haplotint.Cli;

internal sealed class TagCommand : HaplotintCommand
{
    private readonly ReadFlags reads;
    private readonly Option<string> vcf =
        new("--vcf") { Description = "The phased variants.", HelpName = "PHASED", Required = true };
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The tagged reads: .bam, .cram or .sam; - for standard output.",
        HelpName = "BAM",
        Required = true,
    };
    private readonly Option<string> list =
        new("--list") { Description = "Also list each read's haplotype here.", HelpName = "TSV" };

    public TagCommand()
        : base("tag", "Tag reads with their haplotype, so that IGV can group them.",
            "haplotint tag reads.bam --reference ref.fa --vcf phased.vcf.gz -o tagged.bam")
    {
        reads = new ReadFlags(this);
        Add(vcf);
        Add(output);
        Add(list);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        var options = new TagOptions(reads.Read(parsed), parsed.GetRequiredValue(vcf), parsed.GetRequiredValue(output))
        {
            List = parsed.GetValue(list),
            CommandLine = Environment.CommandLine,
        };
        terminal.Say($"Tagged {Tagger.Run(options, context):N0} records.");
        terminal.Wrote(options.Output, options.List);
    }
}
