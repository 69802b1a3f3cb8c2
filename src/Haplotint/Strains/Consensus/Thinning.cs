namespace Haplotint.Strains;

/// <summary>
/// Picks enough reads to polish a draft with. A rare strain, and any thinly covered stretch, keeps all of its reads.
/// Only polishing is thinned: sites, strains and frequencies come from every read.
/// </summary>
internal sealed class Thinning
{
    private const int WantedDepth = 60, BinBits = 4;
    private const ulong Purpose = 5;

    private readonly int[] depths;

    public Thinning(ReadStore store, int length)
    {
        depths = new int[(length >> BinBits) + 2];
        store.ForEachBatch(RunContext.Serial, (_, reads) =>
        {
            while (reads.Next())
            {
                depths[Bin(reads.Header.Hint)]++;
                depths[Bin(reads.Header.Hint + reads.Header.Length) + 1]--;
            }
        });
        for (int bin = 1; bin < depths.Length; bin++)
            depths[bin] += depths[bin - 1];
    }

    /// <summary>Whether a read is kept, in a strain of this frequency.</summary>
    public bool Keeps(ReadHeader read, double frequency)
    {
        // Bases past the reference's ends are the most thinly covered of all.
        bool overhangs = read.Hint < 0 || (read.Hint + read.Length) >> BinBits >= depths.Length - 1;
        int depth = Math.Min(depths[Bin(read.Hint)], depths[Bin(read.Hint + read.Length)]) / (overhangs ? 4 : 1);
        return Hash.Uniform(read.Key, Purpose) * frequency * depth < WantedDepth;
    }

    private int Bin(int position) => Math.Clamp(position >> BinBits, 0, depths.Length - 2);
}
