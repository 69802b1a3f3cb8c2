namespace Haplotint;

/// <summary>A stable sort by small whole numbers, in linear time.</summary>
internal static class CountingSort
{
    /// <summary>The indexes in order of key, and for each key and one more, where its indexes start.</summary>
    /// <param name="count">How many indexes there are.</param>
    /// <param name="keyCount">Every key is below this.</param>
    /// <param name="keyOf">An index's key, from 0.</param>
    public static (int[] Order, int[] Starts) Of(int count, int keyCount, Func<int, int> keyOf)
    {
        var (order, starts) = (new int[count], new int[keyCount + 1]);
        for (int i = 0; i < count; i++)
            starts[keyOf(i)]++;
        for (int key = 1; key <= keyCount; key++)
            starts[key] += starts[key - 1];

        // Filling each key's range from its end moves the end back to its start.
        for (int i = count - 1; i >= 0; i--)
            order[--starts[keyOf(i)]] = i;
        return (order, starts);
    }
}
