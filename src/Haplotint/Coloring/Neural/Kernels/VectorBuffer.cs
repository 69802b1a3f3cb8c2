using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>Zeroed vectors that begin on a cache line, since a load across two lines costs as much as two.</summary>
internal readonly struct VectorBuffer
{
    private const int FloatsPerLine = 64 / sizeof(float);

    private readonly float[] storage;
    private readonly int offset, length;

    public VectorBuffer(int vectors)
    {
        length = checked(vectors * Vector<float>.Count);
        storage = GC.AllocateArray<float>(length + FloatsPerLine, pinned: true);
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) / sizeof(float)) & (FloatsPerLine - 1);
    }

    public Span<float> Floats => storage.AsSpan(offset, length);

    public Span<Vector<float>> Vectors => MemoryMarshal.Cast<float, Vector<float>>(Floats);
}
