using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>
/// Four machine vectors used as one. Four independent sums hide the latency of an add, and with 256-bit vectors a
/// state of the default size stays in registers while a vertex's edges go by.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Quad(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
{
    public const int Vectors = 4;

    private readonly Vector<float> a = a, b = b, c = c, d = d;

    public static int Floats => Vectors * Vector<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Quad(float value)
    {
        var all = new Vector<float>(value);
        return new(all, all, all, all);
    }

    [MethodImpl(AggressiveInlining)]
    public static Quad operator +(in Quad x, in Quad y) => new(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator -(in Quad x, in Quad y) => new(x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator *(in Quad x, in Quad y) => new(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d);

    [MethodImpl(AggressiveInlining)]
    public static Quad Max(in Quad x, in Quad y) => new(
        Vector.MaxNative(x.a, y.a), Vector.MaxNative(x.b, y.b), Vector.MaxNative(x.c, y.c), Vector.MaxNative(x.d, y.d));

    /// <summary>These numbers where <paramref name="x"/> exceeds <paramref name="y"/>, and zero elsewhere.</summary>
    [MethodImpl(AggressiveInlining)]
    public Quad WhereAbove(in Quad x, in Quad y) => new(
        a & Vector.GreaterThan<float>(x.a, y.a), b & Vector.GreaterThan<float>(x.b, y.b),
        c & Vector.GreaterThan<float>(x.c, y.c), d & Vector.GreaterThan<float>(x.d, y.d));

    [MethodImpl(AggressiveInlining)]
    public Quad InverseRoot() => new(
        Vector<float>.One / Vector.SquareRoot(a), Vector<float>.One / Vector.SquareRoot(b),
        Vector<float>.One / Vector.SquareRoot(c), Vector<float>.One / Vector.SquareRoot(d));

    [MethodImpl(AggressiveInlining)]
    public float Sum() => Vector.Sum((a + b) + (c + d));
}
