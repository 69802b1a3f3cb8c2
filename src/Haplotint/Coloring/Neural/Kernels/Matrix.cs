using System.Runtime.InteropServices;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>
/// A row-major matrix, padded to whole quads and whole tiles of rows, so that no kernel needs a scalar tail.
/// The padding columns hold zeros, and every kernel keeps them so.
/// </summary>
internal sealed class Matrix
{
    public const int TileRows = 4;

    private readonly VectorBuffer buffer;

    public Matrix(int rows, int columns)
    {
        (Rows, Columns, QuadsPerRow) = (rows, columns, (columns + Quad.Floats - 1) / Quad.Floats);
        int paddedRows = (rows + TileRows - 1) / TileRows * TileRows;
        buffer = new VectorBuffer(checked(paddedRows * QuadsPerRow * Quad.Vectors));
    }

    public int Rows { get; }

    public int Columns { get; }

    public int QuadsPerRow { get; }

    /// <summary>Floats from one row to the next.</summary>
    public int Stride => QuadsPerRow * Quad.Floats;

    /// <summary>All rows, with their padding columns.</summary>
    public Span<float> Floats => buffer.Floats[..(Rows * Stride)];

    public Span<Quad> Quads => MemoryMarshal.Cast<float, Quad>(Floats);

    public Span<float> this[int row] => buffer.Floats.Slice(row * Stride, Columns);

    public ref float GetPinnableReference() => ref MemoryMarshal.GetReference(buffer.Floats);
}
