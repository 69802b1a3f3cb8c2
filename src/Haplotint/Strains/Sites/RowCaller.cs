using System.Buffers;

namespace Haplotint.Strains;

/// <summary>Makes the rows of one batch of reads, and for each a key: its first site, then a hash.</summary>
internal sealed class RowCaller(SitePanel panel, QualityScale scale, byte[] alleleOfBase, Row[] rows, ulong[] keys)
{
    public const int HashBits = 40;

    private const byte NoAllele = byte.MaxValue;

    private readonly byte[] calls = new byte[panel.Sites.Length];
    private byte[] page = ArrayPool<byte>.Shared.Rent(1 << 18);
    private int used;
    private int firstFragment = -1;
    private int fragment = -1;
    private int first = int.MaxValue;
    private int last = -1;

    /// <summary>For each site and base, the allele that the base is there.</summary>
    public static byte[] AllelesOfBases(Site[] sites) => [.. sites.SelectMany(site => Enumerable.Range(0, 4)
        .Select(letter => (byte)(site.IsGap ? -1 : site.IndexOf(Pileup.EditOf(site.Column, letter)))))];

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
