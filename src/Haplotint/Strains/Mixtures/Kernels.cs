using System.Numerics;
using System.Runtime.CompilerServices;

namespace Haplotint.Strains;

/// <summary>The loops that run once for every call. Their callers see to it that every index is in range.</summary>
internal static unsafe class Kernels
{
    /// <summary>
    /// No chance falls to zero, so later sites can still overturn it, and its square stays a normal float.
    /// </summary>
    public const float Floor = 1e-12f;

    /// <summary>Vectors are read this far past the end of a row and of each strain's alleles.</summary>
    public static int Padding => Vector<byte>.Count;

    /// <summary>
    /// Adds to each strain's sum the cost of the calls that contradict it, a vector of sites at a time.
    /// </summary>
    /// <param name="row">The calls, with <see cref="Padding"/> behind them in their page.</param>
    /// <param name="settled">For each site, all ones unless it is open.</param>
    /// <param name="alleles">For each strain, its alleles × 8, as long as <paramref name="settled"/>.</param>
    /// <param name="sums">One for each strain.</param>
    [SkipLocalsInit]
    public static void AddCosts(in Row row, byte[] settled, byte[] alleles, Span<float> sums)
    {
        // The costs of more vectors could overflow a byte.
        const int MostVectors = byte.MaxValue / Grades.Count;
        int lanes = Vector<byte>.Count;
        Vector<byte>* called = stackalloc Vector<byte>[2 * MostVectors];
        fixed (byte* calls = &row.Page[row.Offset], known = &settled[row.First], first = &alleles[row.First])
        {
            for (int from = 0; from < row.Length; from += MostVectors * lanes)
            {
                int count = 0;
                for (int at = from; at < row.Length && count < MostVectors; at += lanes, count++)
                {
                    var within = Vector.LessThan(Vector<byte>.Indices,
                        new Vector<byte>((byte)Math.Min(lanes, row.Length - at)));
                    var grades = Vector.Load(calls + at) & new Vector<byte>(
                        Grades.Best) & Vector.Load(known + at) & within;
                    called[2 * count] = Vector.Load(calls + at) & ~new Vector<byte>(Grades.Best);
                    called[2 * count + 1] = grades + Vector.Min(grades, Vector<byte>.One);
                }
                byte* own = first + from;
                for (int strain = 0; strain < sums.Length; strain++, own += settled.Length)
                {
                    var sum = Vector<byte>.Zero;
                    for (nint v = 0; v < count; v++)
                        sum += Vector.AndNot(called[2 * v + 1],
                            Vector.Equals(called[2 * v], Vector.Load(own + v * lanes)));
                    var pairs = Vector.AsVectorUInt16(sum);
                    sums[strain] += Vector.Sum((pairs >> 8) + (pairs & new Vector<ushort>(byte.MaxValue)));
                }
            }
        }
    }

    /// <summary>
    /// Adds each row's chances to the counts of its call, and their squares without this call to its votes.
    /// </summary>
    public static void Tally(
        in Column column, Span<Vector<float>> undo, Span<Vector<float>> counts, Span<Vector<float>> votes)
    {
        if (column.Width == 1)
            Tally<OneVector>(column, undo, counts, votes);
        else if (column.Width == 2)
            Tally<TwoVectors>(column, undo, counts, votes);
        else
            Tally<AnyWidth>(column, undo, counts, votes);
    }

    /// <summary>
    /// Multiplies each row's chances by its call's factors, scales them to a sum of 1, and counts them.
    /// </summary>
    public static void Update(in Column column, Span<Vector<float>> factors, Span<Vector<float>> counts)
    {
        if (column.Width == 1)
            Update<OneVector>(column, factors, counts);
        else if (column.Width == 2)
            Update<TwoVectors>(column, factors, counts);
        else
            Update<AnyWidth>(column, factors, counts);
    }

    /// <summary>For each strain, the sum over the rows of log(1 + its chance × the call's factor).</summary>
    public static void SumLogs(in Column column, ReadOnlySpan<Vector<float>> factors, Span<Vector<float>> sums)
    {
        // Logarithms are dear, so one is taken of as many ratios as cannot overflow a float.
        const int RatiosPerLogarithm = 9;
        for (int v = 0, width = column.Width; v < width; v++)
        {
            Vector<float> product = Vector<float>.One, sum = default;
            for (int i = 0, taken = 0; i < column.Calls.Length; i++)
            {
                var ratio = Vector<float>.One + column.Chances[i * width + v] * factors[column.Calls[i] * width + v];
                if (column.Copies[i] > 1)
                    sum += Vector.Log(ratio) * column.Copies[i];
                else if (++taken % RatiosPerLogarithm == 0)
                    (sum, product) = (sum + Vector.Log(product * ratio), Vector<float>.One);
                else
                    product *= ratio;
            }

            sums[v] = sum + Vector.Log(product);
        }
    }

    private static void Tally<TWidth>(
        in Column column, Span<Vector<float>> undo, Span<Vector<float>> counts, Span<Vector<float>> votes)
        where TWidth : struct, IWidth
    {
        nint width = TWidth.Of(column.Width);
        fixed (Vector<float>* chances = column.Chances, undone = undo, counted = counts, voted = votes)
        fixed (float* copies = column.Copies)
        {
            var calls = column.Calls;
            for (int i = 0; i < calls.Length; i++)
            {
                // A row without a call adds to code 0, which nothing reads: that is cheaper than a branch.
                Vector<float>* own = chances + i * width;
                nint at = calls[i] * width;
                var total = own[0] * undone[at];
                for (nint v = 1; v < width; v++)
                    total += own[v] * undone[at + v];
                float sum = Vector.Sum(total);
                Vector<float> weight = new(copies[i]), scale = new(copies[i] / (sum * sum));
                for (nint v = 0; v < width; v++)
                {
                    var without = own[v] * undone[at + v];
                    counted[at + v] = Vector.MultiplyAddEstimate(own[v], weight, counted[at + v]);
                    voted[at + v] = Vector.MultiplyAddEstimate(without * without, scale, voted[at + v]);
                }
            }
        }
    }

    private static void Update<TWidth>(in Column column, Span<Vector<float>> factors, Span<Vector<float>> counts)
        where TWidth : struct, IWidth
    {
        nint width = TWidth.Of(column.Width);
        var floor = new Vector<float>(Floor);
        fixed (Vector<float>* chances = column.Chances, factor = factors, counted = counts)
        fixed (float* copies = column.Copies)
        {
            var calls = column.Calls;
            for (int i = 0; i < calls.Length; i++)
            {
                Vector<float>* own = chances + i * width;
                nint at = calls[i] * width;
                var total = own[0] * factor[at];
                for (nint v = 1; v < width; v++)
                    total += own[v] * factor[at + v];
                Vector<float> weight = new(copies[i]), scale = new(1 / Vector.Sum(total));
                for (nint v = 0; v < width; v++)
                {
                    var chance = own[v] = Vector.MaxNative(own[v] * factor[at + v] * scale, floor);
                    counted[at + v] = Vector.MultiplyAddEstimate(chance, weight, counted[at + v]);
                }
            }
        }
    }
}

/// <summary>The rows at one site: each one's call, its copies, and <see cref="Width"/> vectors of chances.</summary>
internal readonly ref struct Column(ReadOnlySpan<byte> calls, ReadOnlySpan<float> copies, Span<Vector<float>> chances,
    int width)
{
    public ReadOnlySpan<byte> Calls { get; } = calls;

    public ReadOnlySpan<float> Copies { get; } = copies[..calls.Length];

    public Span<Vector<float>> Chances { get; } = chances[..(calls.Length * width)];

    public int Width { get; } = width;
}

/// <summary>Makes the common widths constants, so that a kernel's inner loops vanish.</summary>
internal interface IWidth
{
    static abstract int Of(int width);
}

internal readonly struct OneVector : IWidth
{
    public static int Of(int width) => 1;
}

internal readonly struct TwoVectors : IWidth
{
    public static int Of(int width) => 2;
}

internal readonly struct AnyWidth : IWidth
{
    public static int Of(int width) => width;
}
