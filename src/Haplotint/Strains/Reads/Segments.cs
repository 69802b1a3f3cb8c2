using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>A contig, or a region of one, whose strains are found on their own.</summary>
internal sealed record Segment(string Name, Contig Contig, Region Region);

/// <summary>The segments that a run is about, and the loading of each one's reads and reference.</summary>
internal sealed class Segments
{
    private readonly ReadSource source;
    private readonly ReferenceGenome genome;
    private readonly ContigMatcher matcher;
    private readonly RunContext context;
    private readonly string? primerFile;
    private readonly Dictionary<int, Primers> primers;
    private readonly List<string> empty = [];
    private long trimmed;
    private long inRepeats;

    public Segments(ReadSource source, ReferenceGenome genome, StrainOptions options, RunContext context)
    {
        (this.source, this.genome, this.context, primerFile) = (source, genome, context, options.Primers);
        matcher = new ContigMatcher(source.Contigs.Source, genome.Contigs, context);
        primers = primerFile is null ? [] : Primers.Read(primerFile, source.Contigs, context);
        var regions = RegionSet.Parse(options.Reads.Regions, source.Contigs, context);
        All = [.. regions.All.Select(region =>
        {
            var contig = source.Contigs[region.Contig];
            string name = regions.On(region.Contig).Length > 1 ? $"{contig.Name}:{region.Start + 1}-{region.End}"
                : contig.Name;
            return new Segment(name, contig, region with { End = Math.Min(region.End, contig.Length) });
        })];
    }

    public IReadOnlyList<Segment> All { get; }

    /// <summary>The reads that were not used so far, by reason, in words; empty if there are none.</summary>
    public string Skipped => string.Join(", ",
        new[] { $"{source.Skipped}", inRepeats > 0 ? $"{inRepeats:N0} wholly in a repeat of the reference" : "" }
            .Where(words => words.Length > 0));

    /// <summary>Fills the store, and gives the segment's reference; null if it has no read.</summary>
    public Draft? Load(Segment segment, ReadStore store)
    {
        var region = segment.Region;
        var reference = new Lazy<Draft>(() => Fetch(segment));
        var loader = new ReadLoader(store, region, reference, primers.GetValueOrDefault(region.Contig));
        using (var cursor = source.Read(region.Contig, region.Start, region.End))
            loader.Load(cursor);
        (trimmed, inRepeats) = (trimmed + loader.Trimmed, inRepeats + loader.InRepeats);
        if (store.FragmentCount > 0)
            return reference.Value;
        empty.Add(segment.Name);
        return null;
    }

    /// <summary>Says what was missing, once all segments are done.</summary>
    public void Finish(int withStrains)
    {
        if (withStrains == 0)
        {
            string skipped = Skipped.Length > 0 ? $" (skipped: {Skipped})" : "";
            throw new HaplotintException($"{source.Contigs.Source} has too few usable reads to give a strain{skipped}. "
                + "Check --region, --min-mapq and the reference.");
        }
        source.Skipped.WarnIfMany(context);
        if (empty.Count > 0)
            context.Warn($"no reads on {Doubts.List(empty)}.");
        if (primerFile is not null && trimmed == 0)
            context.Warn($"no read starts or ends in a primer of {primerFile}. Were they cut off already, or is it "
                + "another scheme's?");
    }

    private Draft Fetch(Segment segment)
    {
        var (region, contig) = (segment.Region, matcher.Require(segment.Contig.Name));
        if (region.End - region.Start > Limits.SegmentBases)
        {
            throw new HaplotintException(
                $"{segment.Name} has {region.End - region.Start:N0} bases, and strains takes at most "
                + $"{Limits.SegmentBases:N0} at once. Name the virus's contig, or a part of it, with --region.");
        }
        if (genome.Contigs[contig].Length != segment.Contig.Length)
        {
            throw new HaplotintException(
                $"{segment.Contig.Name} has {segment.Contig.Length} bases in {source.Contigs.Source}, but "
                + $"{genome.Contigs[contig].Length} in {genome.Name}. Give the reads' own reference.");
        }
        return new Draft(Draft.Encode(genome.Fetch(contig, region.Start, region.End)));
    }
}
