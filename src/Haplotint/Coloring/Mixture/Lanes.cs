using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// A table with a row per haplotype or allele and a lane per fragment, for vector loops over fragments.
/// </summary>
internal readonly struct Lanes
{
    /// <summary>No fragment is surer of its source than this, Phred-scaled: it may be chimeric or misplaced.</summary>
    public const int SurestFragment = 50;

    private readonly Vector<float>[] cells;

    public Lanes(int rows, int lanes, float value)
    {
        (Rows, Vectors) = (rows, (lanes + Vector<float>.Count - 1) / Vector<float>.Count);
        cells = new Vector<float>[rows * Vectors];
        Array.Fill(cells, new Vector<float>(value));
    }

    public int Rows { get; }

    /// <summary>How many vectors a row has.</summary>
    public int Vectors { get; }

    public Span<Vector<float>> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(cells, row * Vectors, Vectors);
    }

    public ref float this[int row, int lane] => ref Cells(row)[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Cells(int row) => MemoryMarshal.Cast<Vector<float>, float>(this[row]);

    public bool AreAlike(int first, int second) =>
        MemoryMarshal.AsBytes(this[first]).SequenceEqual(MemoryMarshal.AsBytes(this[second]));

    public void SetLane(int lane, ReadOnlySpan<int> values)
    {
        for (int row = 0; row < values.Length; row++)
            this[row, lane] = values[row];
    }

    /// <summary>Turns each lane's mismatch weights, in place, into the chances of its fragment's sources.</summary>
    public void MismatchesToChances()
    {
        for (int v = 0; v < Vectors; v++)
        {
            Vector<float> fewest = cells[v], sum = default;
            for (int at = v + Vectors; at < cells.Length; at += Vectors)
                fewest = Vector.MinNative(fewest, cells[at]);
            for (int at = v; at < cells.Length; at += Vectors)
                sum += cells[at] = ToRatio(Vector.MinNative(cells[at] - fewest, new Vector<float>(SurestFragment)));
            var scale = Vector<float>.One / sum;
            for (int at = v; at < cells.Length; at += Vectors)
                cells[at] *= scale;
        }
    }

    /// <summary>10 to the power of -phred/10, to 1 part in 1,000: a power of two times a short series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ToRatio(Vector<float> phred)
    {
        var bits = phred * -0.33219281f;
        var whole = Vector.Round(bits);
        var x = (bits - whole) * 0.69314718f;
        var series = Vector<float>.One + x * (Vector<float>.One + x * (new Vector<float>(0.5f) + x * (1f / 6)));
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(whole) << 23));
    }
}
