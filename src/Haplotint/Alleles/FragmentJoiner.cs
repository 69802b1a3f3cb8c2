using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Alleles;

/// <summary>
/// Makes one fragment of all records of a molecule: mates, supplementary records, and parts in several stretches.
/// </summary>
internal sealed class FragmentJoiner
{
    private readonly List<(StretchCalls Calls, int[] SiteOf)> stretches = [];
    private readonly List<Part> parts = [];
    private int callCount;

    /// <summary>Takes a stretch's records. <paramref name="siteOf"/> renumbers its sites; -1 leaves one out.</summary>
    public void Add(StretchCalls stretch, int[] siteOf)
    {
        for (int record = 0; record < stretch.Records.Count; record++)
        {
            int wanted = 0;
            foreach (var call in stretch.CallsOf(record))
                wanted += call.Weight > 0 && siteOf[call.Site] >= 0 ? 1 : 0;
            if (wanted > 0)
                parts.Add(new Part(stretch.Records[record], stretches.Count, record));
            callCount += wanted;
        }
        stretches.Add((stretch, siteOf));
    }

    /// <summary>The fragments, in the order of their names' hashes, which is as good as random.</summary>
    /// <param name="siteCount">How many sites there are after renumbering.</param>
    /// <param name="firstRecords">Receives each fragment's first record.</param>
    /// <param name="loans">If given, the fragments last only as long as they do.</param>
    public FragmentSet Join(int siteCount, List<RecordCalls>? firstRecords = null, Loans? loans = null)
    {
        parts.Sort();
        var builder = new FragmentSet.Builder(callCount, loans);
        var calls = new List<Call>();
        for (int from = 0, to; from < parts.Count; from = to)
        {
            calls.Clear();
            for (to = from; to == from || (to < parts.Count && Continues(parts[to - 1].Record, parts[to].Record)); to++)
            {
                var (stretch, siteOf) = stretches[parts[to].Stretch];
                foreach (var call in stretch.CallsOf(parts[to].Index))
                {
                    if (call.Weight > 0 && siteOf[call.Site] >= 0)
                        calls.Add(call with { Site = siteOf[call.Site] });
                }
            }
            if (to > from + 1)
                MateCalls.Merge(calls);
            if (calls.Count == 0)
                continue;
            builder.Add(CollectionsMarshal.AsSpan(calls));
            firstRecords?.Add(parts[from].Record);
        }
        return builder.Build(siteCount);
    }

    private static bool Continues(RecordCalls earlier, RecordCalls later) =>
        later.Molecule.Name == earlier.Molecule.Name
        && (later.Molecule.Anchor == earlier.Molecule.Anchor || later.Molecule.Anchor == Molecule.Unanchored)
        && Math.Max(later.Start - earlier.End, earlier.Start - later.End) <= Molecule.LongestGap;

    private readonly record struct Part(RecordCalls Record, int Stretch, int Index) : IComparable<Part>
    {
        public int CompareTo(Part other) => Record.Molecule.CompareTo(other.Record.Molecule) is not 0 and int order
            ? order
            : (Record.Start, Stretch, Index).CompareTo((other.Record.Start, other.Stretch, other.Index));
    }
}
