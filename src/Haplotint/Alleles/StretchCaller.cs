using Haplotint.Formats;

namespace Haplotint.Alleles;

/// <summary>
/// Reads one stretch of the genome for several samples at once. Any thread may use it, for any stretch.
/// </summary>
internal sealed class StretchCaller
{
    // A consensus of this many reads is as good as one of more.
    private const int ConsensusDepth = 16;

    private readonly ReadSource reads;
    private readonly ReferenceGenome? genome;
    private readonly ContigMatcher? genomeContigs;

    // For each read group, its sample's index in Samples.
    private readonly int[] sampleOfGroup;

    public StretchCaller(ReadSource reads, SampleMatch samples, ReferenceGenome? genome, RunContext context)
    {
        (this.reads, this.genome, Samples) = (reads, genome, samples.WithReads);
        genomeContigs = genome is null ? null : new ContigMatcher(reads.Contigs.Source, genome.Contigs, context);
        sampleOfGroup = [.. samples.SampleOfGroup.Select(sample => Array.IndexOf(Samples, sample))];
        reads.Keep(samples);
    }

    /// <summary>The samples that have reads. Lists by sample follow this order.</summary>
    public int[] Samples { get; }

    public bool HasReference => genome is not null;

    /// <summary>The reference around a region or, where there is none, the consensus of the reads.</summary>
    public ReferenceWindow Reference(Region region)
    {
        int start = Math.Max(0, region.Start - SiteWindow.Reach);
        int end = (int)Math.Min((long)region.End + SiteWindow.Reach, int.MaxValue);
        if (genome is not null)
            return ReferenceWindow.Fetch(genome, genomeContigs!.Require(reads.Contigs[region.Contig].Name), start, end);

        var pileup = new Pileup(start, end, null);
        var ends = new PriorityQueue<int, int>();
        foreach (var read in reads.Records(region with { Start = start, End = end }, counted: false))
        {
            // Keeps the reads that reach furthest: one that ends no later than those adds nothing.
            if (ends.Count == ConsensusDepth && read.End <= ends.Peek() + (read.End - read.Start) / 2)
                continue;
            ends.Enqueue(read.End, read.End);
            if (ends.Count > ConsensusDepth)
                ends.Dequeue();
            pileup.Add(read);
        }

        return pileup.Consensus();
    }

    /// <summary>Throws if there is a reference, and a record's REF is not what that has.</summary>
    public void CheckReference(Variant variant, VcfRecord record, ReferenceWindow reference)
    {
        const int Shown = 20;
        if (!HasReference || reference.Agrees(variant))
            return;
        var (from, length) = (variant.Position, Math.Min(variant.Reference.Length, Shown));
        throw new HaplotintException($"{record.Place}: REF is {variant.Reference[..length]}, but the reference has "
            + $"{reference.Letters(from, from + length)}. Were the variants called on this reference?");
    }

    /// <summary>Candidate variants that start in a region.</summary>
    public List<Variant> FindVariants(Region region, ReferenceWindow reference, int ploidy)
    {
        var strands = new (Pileup Forward, Pileup Reverse)?[Samples.Length];
        foreach (var read in reads.Records(region, counted: false).Where(read => !IsDoubtful(read)))
        {
            var (forward, reverse) = strands[sampleOfGroup[read.Group]] ??= (NewPileup(), NewPileup());
            (read.Has(SamFlags.Reverse) ? reverse : forward).Add(read);
        }

        return VariantFinder.Find(strands.OfType<(Pileup, Pileup)>(), reference, ploidy);

        Pileup NewPileup() => new(region.Start, region.End, reference);
    }

    /// <summary>Each sample's calls at its own variants, which are in order and start in the region.</summary>
    public StretchCalls[] Call(Region region, ReferenceWindow reference, List<Variant>[] variants, int depthLimit)
    {
        foreach (var variant in variants.SelectMany(list => list))
            reference.Mark(variant);
        AlleleCaller[] callers = [.. variants.Select(list => new AlleleCaller(list, reference, depthLimit))];
        foreach (var read in reads.Records(region))
            callers[sampleOfGroup[read.Group]].Add(read);
        return [.. callers.Select(caller => caller.Finish())];
    }

    /// <summary>
    /// A short read that had to be clipped is often misplaced, and a few such make a cluster of false variants.
    /// </summary>
    private static bool IsDoubtful(AlignmentRecord read)
    {
        const int ShortRead = 1000, LongClip = 10;
        return read.Length < ShortRead && (IsClip(read.Cigar[0]) || IsClip(read.Cigar[^1]));

        static bool IsClip(CigarStep step) => step is { Op: CigarOp.SoftClip or CigarOp.HardClip, Length: >= LongClip };
    }
}
