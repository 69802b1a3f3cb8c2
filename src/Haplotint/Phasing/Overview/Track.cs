namespace Haplotint.Phasing.Overview;

/// <summary>The heterozygous sites of one sample on one contig, in bins.</summary>
internal sealed class Track(string sample, string contig)
{
    public string Sample => sample;

    public string Contig => contig;

    /// <summary>Those that hold a site, in order.</summary>
    public List<Bin> Bins { get; } = [];

    public int PhaseSets { get; set; }

    /// <summary>
    /// The bin of a position that is no lower than the last, where bins are 2^<paramref name="shift"/> wide.
    /// </summary>
    public Bin At(int position, int shift)
    {
        if (Bins.Count == 0 || Bins[^1].Start >> shift != position >> shift)
            Bins.Add(new Bin { Start = position });
        Bins[^1].End = position;
        return Bins[^1];
    }

    public void Widen(int shift)
    {
        Bin[] narrow = [.. Bins];
        Bins.Clear();
        foreach (var bin in narrow)
            At(bin.Start, shift).Absorb(bin);
    }
}

/// <summary>Sums over neighboring sites. Positions count from 1.</summary>
internal sealed class Bin
{
    /// <summary>A site with a lower PQ has more than a chance in 100 of being wrong.</summary>
    public const int SureQuality = 20;

    private float[] depths = [];

    public int Start { get; init; }

    public int End { get; set; }

    public int Heterozygous { get; set; }

    public int Changed { get; set; }

    public int Phased { get; private set; }

    /// <summary>The phased sites of at least <see cref="SureQuality"/>.</summary>
    public int Sure { get; private set; }

    /// <summary>Each haplotype's depth, summed over the phased sites.</summary>
    public ReadOnlySpan<float> Depths => depths;

    public void AddPhased(int quality, ReadOnlySpan<float> depth)
    {
        (Phased, Sure) = (Phased + 1, Sure + (quality >= SureQuality ? 1 : 0));
        AddDepth(depth);
    }

    public void Absorb(Bin later)
    {
        (End, Heterozygous, Changed) = (later.End, Heterozygous + later.Heterozygous, Changed + later.Changed);
        (Phased, Sure) = (Phased + later.Phased, Sure + later.Sure);
        AddDepth(later.depths);
    }

    private void AddDepth(ReadOnlySpan<float> depth)
    {
        if (depths.Length < depth.Length)
            Array.Resize(ref depths, depth.Length);
        for (int h = 0; h < depth.Length; h++)
            depths[h] += depth[h];
    }
}
