using System.Runtime.CompilerServices;

namespace Haplotint.Strains;

/// <summary>
/// The calls of identical fragments, one byte for each site from the first to the last; see <see cref="Grades"/>.
/// </summary>
internal readonly record struct Row(byte[] Page, int Offset, int First, int Length, int Copies)
{
    public int End => First + Length;

    public ReadOnlySpan<byte> Calls => Page.AsSpan(Offset, Length);

    /// <summary>The call at a site within the row.</summary>
    public byte this[int site] => Page[Offset + site - First];
}

/// <summary>
/// Every fragment's calls at the sites. Identical fragments are weighted, so that full depth stays cheap.
/// </summary>
internal sealed class CallMatrix
{
    public const int NoRow = -1;
    private const int FragmentsPerJob = 8192;

    private readonly Row[] rows;

    public CallMatrix(AlignedReads reads, SitePanel panel, QualityScale scale, RunContext context)
    {
        Sites = panel.Sites;
        var ofFragment = new Row[reads.Store.FragmentCount];
        var keys = new ulong[ofFragment.Length];
        byte[] alleleOfBase = RowCaller.AllelesOfBases(Sites);
        reads.ForEach(_ =>
        {
            var caller = new RowCaller(panel, scale, alleleOfBase, ofFragment, keys);
            return (caller.Add, caller.Finish);
        });

        // Sorting by content makes every later sum independent of the order of the reads.
        int[] order = Sort(keys, context);
        RowOf = new int[order.Length];
        int rowCount = 0;
        for (int i = 0; i < order.Length; i++)
            RowOf[order[i]] = keys[i] == 0 ? NoRow : (rowCount += i > 0 && keys[i] == keys[i - 1] ? 0 : 1) - 1;
        rows = new Row[rowCount];
        context.ForRuns(order.Length, FragmentsPerJob, (from, end) =>
        {
            for (int i = from; i < end; i++)
            {
                if (keys[i] == 0 || (i > 0 && keys[i] == keys[i - 1]))
                    continue;
                int copies = 1;
                while (i + copies < keys.Length && keys[i + copies] == keys[i])
                    copies++;
                rows[RowOf[order[i]]] = ofFragment[order[i]] with { Copies = copies };
            }
        });
    }

    public Site[] Sites { get; }

    /// <summary>In order of first site.</summary>
    public ReadOnlySpan<Row> Rows => rows;

    /// <summary>Each fragment's row, or <see cref="NoRow"/> if it has no call.</summary>
    public int[] RowOf { get; }

    /// <summary>The sites that the rows span, in all.</summary>
    public long CallCount => rows.Sum(row => (long)row.Length);

    /// <summary>About how much memory it takes.</summary>
    public long Bytes => CallCount + (long)RowOf.Length * (Unsafe.SizeOf<Row>() + 2 * sizeof(int));

    /// <summary>The indexes of the rows, from the one that ends last to the one that ends first.</summary>
    public int[] RowsByEnd => field ??=
        CountingSort.Of(rows.Length, Sites.Length + 1, row => Sites.Length - rows[row].End).Order;

    /// <summary>How many fragments span each site.</summary>
    public int[] Depths()
    {
        var depths = new int[Sites.Length + 1];
        foreach (ref readonly var row in Rows)
        {
            depths[row.First] += row.Copies;
            depths[row.End] -= row.Copies;
        }
        for (int site = 1; site < depths.Length; site++)
            depths[site] += depths[site - 1];
        return depths[..^1];
    }

    /// <summary>Sorts the keys, by first site and then each site's in parallel. Gives where each came from.</summary>
    private int[] Sort(ulong[] keys, RunContext context)
    {
        ulong[] unsorted = [.. keys];
        int groups = Sites.Length + 1;
        var (order, starts) = CountingSort.Of(keys.Length, groups, f => (int)(unsorted[f] >> RowCaller.HashBits));
        for (int i = 0; i < keys.Length; i++)
            keys[i] = unsorted[order[i]];
        context.For(groups, group => Array.Sort(keys, order, starts[group], starts[group + 1] - starts[group]));
        return order;
    }
}
