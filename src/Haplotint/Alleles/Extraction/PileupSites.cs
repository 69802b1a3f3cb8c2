using System.Numerics;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Alleles.Extraction;

/// <summary>
/// Takes as a site each position where the reads show two frequent bases. Alleles 0 to 3 are A, C, G, T.
/// </summary>
internal sealed class PileupSites(ReadSource reads, StretchCaller caller, double? minFrequency, Workers workers)
    : SitePlan
{
    /// <summary>
    /// The log likelihood ratio against error that a base needs by default: about one false site in 10 kb at worst.
    /// </summary>
    private const double LeastEvidence = 9;

    /// <summary>
    /// Less is enough to leave a position out of the error rate, which thinly covered variants would inflate.
    /// </summary>
    private const double LeastSuspicion = 3;

    /// <summary>
    /// Errors are not spread evenly, so at great depth a base must also be this many times as frequent as they.
    /// </summary>
    private const double LeastExcess = 3;

    private const byte WeightWithoutQuality = 10;

    public override IEnumerable<SiteStretch> Stretches(RegionSet regions, RunContext context)
    {
        var stretches = new List<SiteStretch>();
        var pieces = regions.All.SelectMany(region => region.Pieces(StretchLength));
        foreach (var (region, sites) in workers.Map(pieces, region => (region, FindIn(region))))
        {
            context.Report("finding sites", reads.Fraction(region.Contig, region.End));
            if (sites.Length == 0)
                continue;
            int[] columns = [.. Enumerable.Range(Places.Count, sites.Length)];
            stretches.Add(new SiteStretch(region, columns, records => Call(records, sites)));
            Places.AddRange(sites.Select(site => (reads.Contigs[region.Contig].Name, site.Position)));
        }

        return stretches;
    }

    private static int Depth(ReadOnlySpan<int> counts) => counts[0] + counts[1] + counts[2] + counts[3];

    private static bool ExceedsError(int count, int depth, double errorRate, double evidence)
    {
        double share = (double)count / depth;
        return count > 1 && share >= LeastExcess * errorRate
            && (count == depth || Surprise.Binomial(count, depth, errorRate) >= evidence);
    }

    private static StretchCalls Call(IEnumerable<AlignmentRecord> records, Site[] sites)
    {
        var calls = new StretchCalls();
        int first = 0;
        foreach (var read in records)
        {
            while (first < sites.Length && sites[first].Position < read.Start)
                first++;
            if (first == sites.Length || sites[first].Position >= read.End || !CigarWalker.CanWalk(read))
                continue;
            calls.BeginRecord(Molecule.Of(read), read.Start, read.End);
            var walker = new CigarWalker(read);
            for (int site = first; site < sites.Length && sites[site].Position < read.End; site++)
            {
                walker.Seek(sites[site].Position);
                if (walker.CleanIndex(sites[site].Position, margin: 0) is not (>= 0 and int index))
                    continue;
                int code = read.BaseCode(index) is > 0 and int own ? own : sites[site].Reference;
                byte weight = read.Qualities.IsEmpty ? WeightWithoutQuality : Math.Max((byte)1, read.Qualities[index]);
                if (BitOperations.IsPow2(code) && (code & sites[site].Bases) != 0)
                    calls.Add(new Call(site, (byte)BitOperations.TrailingZeroCount(code), weight));
            }
        }
        return calls;
    }

    private Site[] FindIn(Region region)
    {
        Pileup? pileup = null;
        ReferenceWindow? reference = null;
        foreach (var read in reads.Records(region))
        {
            if (!caller.HasReference && read.BaseCode(read.Length / 2) == 0)
                throw new HaplotintException(
                    $"{reads.Groups[read.Group].File} writes bases as \"=\". Give --reference.");
            reference ??= caller.HasReference ? caller.Reference(region) : null;
            (pileup ??= new Pileup(region.Start, region.End, reference, leastQuality: 0)).Add(read);
        }
        if (pileup is null)
            return [];

        double errorRate = minFrequency is null ? ErrorRate(pileup) : 0;
        var sites = new List<Site>();
        for (int position = region.Start; position < region.End; position++)
        {
            if (FrequentBases(pileup[position], errorRate, LeastEvidence) is var bases
                && BitOperations.PopCount(bases) > 1)
                sites.Add(new Site(position, (byte)bases, reference?[position] ?? 0));
        }
        return [.. sites];
    }

    /// <summary>
    /// The chance that a read shows some wrong base. Each round leaves out the sites that the last has shown.
    /// </summary>
    private double ErrorRate(Pileup pileup)
    {
        const int Rounds = 4;
        double rate = 1;
        for (int round = 0; round < Rounds; round++)
        {
            double errors = 1, calls = 100;
            for (int position = pileup.Start; position < pileup.End; position++)
            {
                var counts = pileup[position];
                int depth = Depth(counts);
                int most = Math.Max(Math.Max(counts[0], counts[1]), Math.Max(counts[2], counts[3]));
                if (most == depth || BitOperations.PopCount(FrequentBases(counts, rate, LeastSuspicion)) < 2)
                    (errors, calls) = (errors + depth - most, calls + depth);
            }
            rate = errors / calls;
        }
        return rate;
    }

    /// <summary>A bit for each base that is frequent enough.</summary>
    private uint FrequentBases(ReadOnlySpan<int> counts, double errorRate, double evidence)
    {
        uint bases = 0;
        for (int letter = 0, depth = Depth(counts); letter < 4; letter++)
        {
            int count = counts[letter];
            if (count > 0 && (minFrequency is { } least
                ? (double)count / depth >= least
                : ExceedsError(count, depth, errorRate, evidence)))
                bases |= 1u << letter;
        }
        return bases;
    }

    /// <summary>A position, with its frequent bases and the reference's as BAM codes them.</summary>
    private readonly record struct Site(int Position, byte Bases, byte Reference);
}
