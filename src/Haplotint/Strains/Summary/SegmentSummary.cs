using System.Numerics;

namespace Haplotint.Strains;

/// <summary>Turns a finished search into a <see cref="SegmentResult"/>, in the reference's coordinates.</summary>
internal sealed class SegmentSummary(Reconstruction found, Draft reference, Segment segment, RunContext context)
{
    // A smaller share of a strain's reads is not worth listing as unresolved.
    private const double ListedShare = 0.01;

    private readonly Mixture mixture = found.Search.Mixture;
    private readonly int start = segment.Region.Start + 1;
    private readonly ColumnMap backbone = new(found.Panel.Backbone, reference);

    /// <summary>Null if no base of any strain is known.</summary>
    /// <param name="isOneOfSeveral">Whether the strains' names must say which segment they belong to.</param>
    public SegmentResult? Build(bool isOneOfSeveral)
    {
        var finished = context.Map(mixture.Count, s => new FinishedStrain(found.Pileups[s], reference));
        if (finished.All(strain => strain.KnownCount == 0))
            return null;
        int[] order = [.. Enumerable.Range(0, mixture.Count).OrderByDescending(s => mixture[s].Frequency)];
        int[] ranks = [.. Enumerable.Range(0, mixture.Count).Select(s => Array.IndexOf(order, s))];
        var reads = new ReadTable(found, finished, ranks, start);
        var (backings, variances) = (found.Search.Abundance.Backings(), found.Search.Abundance.Variances());
        var gaps = new LinkReview(found.Search.Links, mixture).Gaps().ToLookup(gap => (gap.Strain, gap.IsClear));
        var (misfits, variants) = context.Both(
            () => Misfits(order), () => VariantTable.Of([.. order.Select(s => finished[s])], reference, start));
        string prefix = isOneOfSeveral ? $"{segment.Name}_" : "";
        return new SegmentResult
        {
            Name = segment.Name,
            Contig = segment.Contig.Name,
            ContigLength = segment.Contig.Length,
            Start = start,
            End = segment.Region.End,
            Strains = [.. order.Select(s => new Strain
            {
                Name = $"{prefix}strain{ranks[s] + 1}",
                Sequence = finished[s].Sequence,
                Frequency = mixture[s].Frequency,
                Interval = mixture.Count == 1 ? (1, 1) : Interval(mixture[s].Frequency, variances[s]),
                Reads = (long)Math.Round(mixture[s].Frequency * reads.Count),
                Depth = finished[s].MeanDepth,
                DepthAlong = finished[s].DepthAlong,
                Covered = (double)finished[s].KnownCount / finished[s].Sequence.Length,
                OwnReads = mixture.Count == 1 ? reads.Count : backings[s].Fragments,
                Evidence = mixture.Count == 1 ? null : backings[s].Evidence,
                UncertainLinks = Positions(gaps[(s, false)]),
                FrequencyLinks = Positions(gaps[(s, true)]),
            })],
            SupportedCount = found.SupportedCount,
            Variants = variants,
            Reads = reads,
            SampledReads = reads.Sample,
            ErrorRate = found.Scale.ErrorRate,
            MisfitByCount = misfits,
            Rejected = [.. found.Search.Rejected.OrderByDescending(strain => strain.Evidence)],
            UnresolvedVariants = [.. Unresolved(ranks).OrderBy(variant => (variant.Position, variant.Strain))],
        };
    }

    /// <summary>Wilson's interval, for as many sure reads as would give this variance.</summary>
    private static (double, double) Interval(double frequency, double variance)
    {
        const double Z = 1.959964;
        double spread = Z * Z * Math.Max(0, variance) / Math.Max(1e-12, frequency * (1 - frequency));
        double middle = (frequency + spread / 2) / (1 + spread);
        double half = Math.Sqrt(spread * frequency * (1 - frequency) + spread * spread / 4) / (1 + spread);
        return (Math.Max(0, middle - half), Math.Min(1, middle + half));
    }

    private int PositionOf(int site) => start + Math.Max(Math.Max(0, backbone.Start),
        backbone.Columns.Take(found.Panel.Sites[site].Column + 1).LastOrDefault(column => column >= 0));

    /// <summary>A gap against one strain often lies within that against another; the narrower says more.</summary>
    private LinkGap[] Positions(IEnumerable<Unlinked> gaps)
    {
        LinkGap[] all = [.. gaps.Select(gap => (gap.Left, gap.Right)).Distinct().Order()
            .Select(gap => new LinkGap(PositionOf(gap.Left), PositionOf(gap.Right))).Distinct()];
        return [.. all.Where(gap =>
            !all.Any(inner => inner != gap && inner.Left >= gap.Left && inner.Right <= gap.Right))];
    }

    private double[] Misfits(int[] order)
    {
        const int RowsPerJob = 8192;
        var steps = context.MapRuns(found.Matrix.Rows.Length, RowsPerJob, (from, end) =>
        {
            var (sums, costs) = (new double[order.Length], new Vector<float>[mixture.Width]);
            foreach (ref readonly var row in found.Matrix.Rows[from..end])
            {
                float best = mixture.Score(row, costs), extra = float.MaxValue;
                for (int count = 0; count < order.Length; count++)
                {
                    extra = float.MinNative(extra, Mixture.LanesOf(costs)[order[count]]);
                    sums[count] += (best + extra) * row.Copies;
                }
            }

            return sums;
        });
        return [.. order.Select((_, count) => Grades.Step * steps.Sum(sums => sums[count]))];
    }

    private IEnumerable<UnresolvedVariant> Unresolved(int[] ranks) =>
        from residue in found.Search.Unresolved
        where residue.IsCertain && residue.Share >= ListedShare
        let site = found.Panel.Sites[residue.Site]
        let edit = site.Alleles[residue.Allele]
        let change = !site.IsGap ? Draft.Spell(edit.Added)
            : edit.Added.Length > 0 ? $"+{Draft.Spell(edit.Added)}" : edit.Removed > 0 ? $"-{edit.Removed}" : "."
        select new UnresolvedVariant(PositionOf(residue.Site), ranks[residue.Strain], change, residue.Share);
}
