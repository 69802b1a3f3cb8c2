using System.Buffers.Text;
using Haplotint.Formats;

namespace Haplotint.Alleles;

/// <summary>
/// Tells which molecule a record comes from, so that mates and supplementary records become one fragment.
/// </summary>
/// <param name="Name">A hash of the read's name and group.</param>
/// <param name="Anchor">
/// Where the molecule starts, which parts two that share a name; or <see cref="Unanchored"/>.
/// </param>
internal readonly record struct Molecule(ulong Name, int Anchor) : IComparable<Molecule>
{
    /// <summary>For a supplementary record that does not say where its primary one lies.</summary>
    public const int Unanchored = int.MaxValue;

    /// <summary>Records of one name that lie further apart are more likely a misalignment than one molecule.</summary>
    public const int LongestGap = 50_000;

    public static Molecule Of(AlignmentRecord read)
    {
        // FNV-1a, because the framework's hashes differ from run to run.
        ulong name = 0xCBF29CE484222325;
        foreach (byte letter in read.Name)
            name = (name ^ letter) * 0x100000001B3;
        int start = read.Has(SamFlags.Supplementary) ? PrimaryStart(read) : read.Start;
        bool mateIsNear = read.Has(SamFlags.Paired) && !read.Has(SamFlags.MateUnmapped)
            && read.MateContig == read.Contig && Math.Abs((long)read.MateStart - start) <= LongestGap;
        return new Molecule(Rng.Derive(name, read.Group), mateIsNear ? Math.Min(start, read.MateStart) : start);
    }

    public int CompareTo(Molecule other) =>
        Name != other.Name ? Name.CompareTo(other.Name) : Anchor.CompareTo(other.Anchor);

    /// <summary>The first entry of the SA tag is, by convention, the primary record.</summary>
    private static int PrimaryStart(AlignmentRecord read)
    {
        var others = read.TextTag("SA"u8);
        var afterContig = others[(others.IndexOf((byte)',') + 1)..];
        return Utf8Parser.TryParse(afterContig, out int position, out _) ? position - 1 : Unanchored;
    }
}
