using System.Buffers;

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
    private const int HashBits = 40;

    private readonly Row[] rows;
    private readonly int rowCount;

    public CallMatrix(AlignedReads reads, SitePanel panel, QualityScale scale)
    {
        Sites = panel.Sites;
        rows = new Row[reads.Store.FragmentCount];
        var keys = new ulong[rows.Length];
        byte[] alleleOfBase = AllelesOfBases(Sites);
        reads.ForEach(_ =>
        {
            var caller = new Caller(panel, scale, alleleOfBase, rows, keys);
            return (caller.Add, caller.Finish);
        });

        // Sorting by content makes every later sum independent of the order of the reads.
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        Array.Sort(keys, order);
        RowOf = new int[rows.Length];
        var merged = new Row[keys.Where((key, i) => i == 0 || key != keys[i - 1]).Count()];
        for (int i = 0; i < order.Length; i++)
        {
            var row = rows[order[i]];
            bool repeats = i > 0 && keys[i] == keys[i - 1];
            if (row.Length > 0)
                merged[repeats ? rowCount - 1 : rowCount++] = repeats
                    ? row with { Copies = merged[rowCount - 1].Copies + 1 } : row;
            RowOf[order[i]] = row.Length > 0 ? rowCount - 1 : NoRow;
        }
        rows = merged;
    }

    public Site[] Sites { get; }

    /// <summary>In order of first site.</summary>
    public ReadOnlySpan<Row> Rows => rows.AsSpan(0, rowCount);

    /// <summary>Each fragment's row, or <see cref="NoRow"/> if it has no call.</summary>
    public int[] RowOf { get; }

    /// <summary>The indexes of the rows, from the one that ends last to the one that ends first.</summary>
    public int[] RowsByEnd => field ??= SortByEnd();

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

    private int[] SortByEnd()
    {
        var (order, next) = (new int[rowCount], new int[Sites.Length + 2]);
        foreach (ref readonly var row in Rows)
            next[Sites.Length - row.End + 1]++;
        for (int rank = 1; rank < next.Length; rank++)
            next[rank] += next[rank - 1];
        for (int row = 0; row < rowCount; row++)
            order[next[Sites.Length - rows[row].End]++] = row;
        return order;
    }

    private static byte[] AllelesOfBases(Site[] sites) => [.. sites.SelectMany(site => Enumerable.Range(0, 4)
        .Select(letter => (byte)(site.IsGap ? -1 : site.IndexOf(Pileup.EditOf(site.Column, letter)))))];

    /// <summary>Makes the rows of one batch of reads.</summary>
    private sealed class Caller(SitePanel panel, QualityScale scale, byte[] alleleOfBase, Row[] rows, ulong[] keys)
    {
        private const byte NoAllele = byte.MaxValue;

        private readonly byte[] calls = new byte[panel.Sites.Length];
        private byte[] page = ArrayPool<byte>.Shared.Rent(1 << 18);
        private int used;
        private int firstFragment = -1;
        private int fragment = -1;
        private int first = int.MaxValue;
        private int last = -1;

        public void Add(in AlignedRead read)
        {
            if (read.Fragment != fragment)
                EndFragment();
            (fragment, firstFragment) = (read.Fragment, firstFragment < 0 ? read.Fragment : firstFragment);
            var view = panel.Views[read.Strain];
            int end = read.End;
            for (var stretch = read.Stretches; stretch.Next();)
            {
                // A gap after the stretch belongs to the site at its end, which the next stretch must then pass over.
                for (int i = view.FirstFrom[stretch.Position]; i < view.FirstFrom[stretch.End + 1]; i++)
                {
                    var (index, position) = view.Present[i];
                    var site = panel.Sites[index];
                    int offset = stretch.Offset + position - stretch.Position;
                    if (!site.IsGap && position < stretch.End)
                        Record(index, alleleOfBase[4 * index + (read.Calls[offset] & 3)],
                            scale.GradeOf(read, offset) - site.Grade);
                    else if (site.IsGap && position > stretch.Position && !read.IsAtEdge(offset)
                        && position + site.Reach <= end)
                    {
                        int gap = site.IsLong ? NetGap(read, position, site.Reach) : position == stretch.End
                            ? stretch.GapAfter : 0;
                        Record(index, NearestGap(site, view.Alleles[index], gap),
                            Math.Min(Grades.Best, site.Grade - scale.GapPenalties[read.Header.Kind]));
                    }
                }
            }
        }

        public void Finish()
        {
            EndFragment();
            var kept = new byte[used + Kernels.Padding];
            page.AsSpan(0, used).CopyTo(kept);
            ArrayPool<byte>.Shared.Return(page);
            for (int f = firstFragment; f <= fragment; f++)
                rows[f] = rows[f] with { Page = kept };
        }

        /// <summary>
        /// The sum of a read's gaps around a position, since an error near a long gap moves or splits it.
        /// </summary>
        private static int NetGap(in AlignedRead read, int position, int reach)
        {
            int sum = 0;
            for (var stretch = read.Stretches; stretch.Next() && stretch.End <= position + reach;)
                sum += stretch.End >= position - reach ? stretch.GapAfter : 0;
            return sum;
        }

        /// <summary>The allele whose length best explains a read's gap against its draft.</summary>
        private static int NearestGap(Site site, int own, int gap)
        {
            int best = own, least = Math.Abs(gap);
            for (int allele = 0; allele < site.Alleles.Count && gap != 0; allele++)
            {
                int distance = Math.Abs(site.Growth(own) + gap - site.Growth(allele));
                if (distance < least)
                    (best, least) = (allele, distance);
            }
            return best;
        }

        /// <summary>Mates that overlap give one call: the better one if they agree, else a worse one or none.</summary>
        private void Record(int site, int allele, int grade)
        {
            if (allele == NoAllele || grade <= 0)
                return;
            int otherAllele = calls[site] >> Grades.Bits, otherGrade = calls[site] & Grades.Best;
            if (otherGrade > 0 && otherAllele == allele)
                grade = Math.Max(grade, otherGrade);
            else if (otherGrade > 0)
                (allele, grade) = (grade > otherGrade ? allele : otherAllele, Math.Abs(grade - otherGrade) - 1);
            calls[site] = (byte)(grade > 0 ? allele << Grades.Bits | grade : 0);
            (first, last) = (Math.Min(first, site), Math.Max(last, site));
        }

        private void EndFragment()
        {
            if (last < 0)
                return;
            var row = calls.AsSpan(first..(last + 1));
            if (used + row.Length > page.Length)
            {
                byte[] larger = ArrayPool<byte>.Shared.Rent(2 * (used + row.Length));
                page.AsSpan(0, used).CopyTo(larger);
                ArrayPool<byte>.Shared.Return(page);
                page = larger;
            }
            row.CopyTo(page.AsSpan(used));
            rows[fragment] = new Row([], used, first, row.Length, 1);
            keys[fragment] = (ulong)(first + 1) << HashBits | Hash.Of(row) >> (64 - HashBits);
            used += row.Length;
            row.Clear();
            (first, last) = (int.MaxValue, -1);
        }
    }
}
