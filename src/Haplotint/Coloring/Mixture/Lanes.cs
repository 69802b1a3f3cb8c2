using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Coloring.Mixture;

/// <summary>A table with a row per haplotype or allele and a lane per fragment, for vector loops over fragments.</summary>
internal readonly struct Lanes
{
    private readonly float[] cells;
    private readonly int stride;

    public Lanes(int rows, int lanes, float value)
    {
        stride = Vectors(lanes) * Vector<float>.Count;
        cells = new float[rows * stride];
        Array.Fill(cells, value);
    }

    public ref float this[int row, int lane] => ref cells[row * stride + lane];

    /// <summary>The vectors that hold this many lanes.</summary>
    public static int Vectors(int lanes) => (lanes + Vector<float>.Count - 1) / Vector<float>.Count;

    public Span<Vector<float>> Row(int row, int vectors) =>
        MemoryMarshal.Cast<float, Vector<float>>(cells.AsSpan(row * stride, vectors * Vector<float>.Count));
}
