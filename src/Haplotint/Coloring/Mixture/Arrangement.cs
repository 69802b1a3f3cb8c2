namespace Haplotint.Coloring.Mixture;

/// <summary>Which allele each haplotype has at one site, four bits apiece.</summary>
internal readonly record struct Arrangement(ulong Bits)
{
    public int this[int haplotype] => (int)(Bits >> (4 * haplotype)) & 15;

    public static Arrangement Of(ReadOnlySpan<byte> alleles)
    {
        var arrangement = default(Arrangement);
        for (int h = 0; h < alleles.Length; h++)
            arrangement = arrangement.With(h, alleles[h]);
        return arrangement;
    }

    public Arrangement With(int haplotype, int allele) =>
        new((Bits & ~(15UL << (4 * haplotype))) | ((ulong)allele << (4 * haplotype)));

    public Arrangement Exchange(int first, int second) => With(first, this[second]).With(second, this[first]);

    public void CopyTo(Span<byte> alleles)
    {
        for (int h = 0; h < alleles.Length; h++)
            alleles[h] = (byte)this[h];
    }

    /// <summary>How many copies of each allele there are, four bits apiece.</summary>
    public ulong Dosage(int ploidy)
    {
        ulong dosage = 0;
        for (int h = 0; h < ploidy; h++)
            dosage += 1UL << (4 * this[h]);
        return dosage;
    }

    public bool IsHomozygous(int ploidy) => Dosage(ploidy) == (ulong)ploidy << (4 * this[0]);
}
