using System.Buffers;

namespace Haplotint;

/// <summary>
/// Lends one job its large arrays, and takes them all back when it is disposed. Left to the garbage collector, each
/// few megabytes of them would stop every thread for a full collection.
/// </summary>
internal sealed class Loans : IDisposable
{
    private readonly List<Action> returns = [];

    /// <summary>An array of at least this length, with any content. Without loans, the caller may keep it.</summary>
    public static T[] Take<T>(Loans? loans, int length)
    {
        // Shorter ones die young, which costs nothing.
        const int Shortest = 2048;
        if (loans is null || length < Shortest)
            return new T[length];
        return loans.Lend(ArrayPool<T>.Shared.Rent(length));
    }

    public void Dispose()
    {
        returns.ForEach(giveBack => giveBack());
        returns.Clear();
    }

    private T[] Lend<T>(T[] array)
    {
        returns.Add(() => ArrayPool<T>.Shared.Return(array));
        return array;
    }
}
