using System.Runtime.CompilerServices;

namespace Haplotint.Formats;

/// <summary>The value of a GT field.</summary>
/// <param name="Alleles">One for each chromosome copy: 0 for REF, or <see cref="Missing"/>.</param>
/// <param name="IsPhased">Whether there are several and all are joined by <c>|</c>.</param>
internal readonly record struct Genotype(int[] Alleles, bool IsPhased)
{
    public const int Missing = -1;

    /// <summary>The number of copies; 0 where the record has no GT.</summary>
    public int Ploidy => Alleles.Length;

    public bool HasMissing => Alleles.Contains(Missing);

    /// <summary>Whether all alleles are known, and not all the same.</summary>
    public bool IsHeterozygous => Ploidy > 1 && !HasMissing && Alleles.AsSpan().ContainsAnyExcept(Alleles[0]);

    public static bool TryParse(ReadOnlySpan<byte> text, out Genotype genotype)
    {
        // VCF 4.4 may give the first allele a separator of its own.
        text = text is [(byte)'|' or (byte)'/', ..] ? text[1..] : text;
        int bars = text.Count((byte)'|'), slashes = text.Count((byte)'/'), copy = 0;
        genotype = new Genotype(text.IsEmpty ? [] : new int[bars + slashes + 1], bars > 0 && slashes == 0);
        if (text.IsEmpty)
            return true;
        foreach (var range in text.SplitAny("|/"u8))
        {
            long allele = Fields.WholeNumber(text[range]);
            if (allele > int.MaxValue || (allele < 0 && text[range] is not [(byte)'.']))
                return false;
            genotype.Alleles[copy++] = (int)allele;
        }
        return true;
    }

    public bool Equals(Genotype other) => IsPhased == other.IsPhased && Alleles.AsSpan().SequenceEqual(other.Alleles);

    public override int GetHashCode() => Alleles.Aggregate(IsPhased ? 1 : 0, HashCode.Combine);

    public override string ToString()
    {
        var text = new DefaultInterpolatedStringHandler(0, 0, null, stackalloc char[32]);
        for (int copy = 0; copy < Ploidy; copy++)
        {
            text.AppendLiteral(copy == 0 ? "" : IsPhased ? "|" : "/");
            if (Alleles[copy] < 0)
                text.AppendLiteral(".");
            else
                text.AppendFormatted(Alleles[copy]);
        }

        return Ploidy == 0 ? "." : text.ToStringAndClear();
    }
}
