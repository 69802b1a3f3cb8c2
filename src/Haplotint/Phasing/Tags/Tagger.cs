using System.Globalization;
using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>What to tag, and where to write it.</summary>
/// <param name="Reads">The alignments, with the reference, regions and samples.</param>
/// <param name="Vcf">The phased variants.</param>
/// <param name="Output">The tagged SAM, BAM or CRAM file.</param>
internal sealed record TagOptions(ReadRequest Reads, string Vcf, string Output)
{
    /// <summary>Where to list each read's haplotype, if anywhere.</summary>
    public string? List { get; init; }

    /// <summary>For the output's header.</summary>
    public string? CommandLine { get; init; }
}

/// <summary>Gives reads the haplotype of a phased VCF file that they match best.</summary>
internal sealed class Tagger
{
    // Sets that a file names by a word are numbered by their first position.
    private readonly Dictionary<(int Contig, int Sample, string Name), int> setNumbers = [];

    /// <summary>Returns how many records got a tag.</summary>
    public static long Run(TagOptions options, RunContext context)
    {
        using var outputs = new OutputSet([.. options.Reads.Files, options.Vcf]);
        using var output = new TaggedOutput(outputs, options.Output, options.List);
        using var genome = options.Reads.OpenReference(context);
        using var reads = options.Reads.OpenReads(genome, context);
        using var vcf = new VcfInput(options.Vcf, context, options.Reads.TempDir);
        if (vcf.Header.Samples.Count == 0)
            throw new HaplotintException($"{vcf.Name} has no genotypes. Phase it first, with `haplotint phase`.");

        var samples = SampleMatch.ToVcf(reads.Groups, vcf.Header.Samples, vcf.Name, options.Reads.Samples, context);
        var caller = new StretchCaller(reads, samples, genome, context);
        var regions = RegionSet.Parse(options.Reads.Regions, reads.Contigs, context);
        var stretches = new VcfStretches(vcf, reads, regions, caller, context);
        stretches.RequireSharedContig();
        using var tags = new TagStore(options.Reads.TempDir);
        using (var workers = new Workers(context.Threads))
        {
            var phased = stretches.Read(new Tagger().PhasedSite);
            var called = workers.Map(phased, stretch => stretch.Call(caller, thin: false));
            var assigned = workers.Map(Stretch.WithNeighbors(called), around => (around, Assign(around)));
            foreach (var ((before, stretch, _), found) in assigned)
            {
                tags.Add(stretch.Contig, found);
                stretch.Report("matching reads", reads, context);
                before?.ReleaseCalls();
            }
        }
        long tagged = output.Write(reads, tags, genome, options.CommandLine, context);
        if (tagged == 0)
            context.Warn($"no read was tagged. Is {vcf.Name} phased, and for these reads?");
        outputs.Commit();
        return tagged;
    }

    /// <summary>The tags of the fragments that begin in the middle stretch.</summary>
    public static List<ReadTag> Assign((Stretch? Before, Stretch Core, Stretch? After) around) =>
        [.. Window.Around(around).SelectMany(ReadTag.Assign)];

    private Site? PhasedSite(VcfRecord record, int contig, int sample)
    {
        var genotype = record.GetGenotype(sample);
        bool isPhased = genotype is { IsHeterozygous: true, IsPhased: true };
        if (!isPhased || !record.PassesFilter || !SiteReader.AreSequences(record, genotype.Alleles))
            return SiteReader.Context(record, genotype);
        SiteReader.CheckPloidy(record, genotype);

        int[] alleles = genotype.Alleles;
        var site = SiteReader.Create(record, alleles, alleles, genotype.Ploidy, DosageKnowledge.Fixed);
        site.Given = new GivenPhase(site.Prior.Genotype, SetOf(record, contig, sample), QualityOf(record, sample));
        return site;
    }

    private int SetOf(VcfRecord record, int contig, int sample)
    {
        string name = record.GetFormat(sample, "PS") ?? "";
        if (int.TryParse(name, CultureInfo.InvariantCulture, out int set))
            return set;
        setNumbers.TryAdd((contig, sample, name), record.Start + 1);
        return setNumbers[(contig, sample, name)];
    }

    private static byte QualityOf(VcfRecord record, int sample) =>
        double.TryParse(record.GetFormat(sample, "PQ"), CultureInfo.InvariantCulture, out double quality)
            ? (byte)Math.Clamp(quality, 0, byte.MaxValue)
            : byte.MaxValue;
}
