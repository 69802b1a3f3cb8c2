namespace Haplotint.Strains;

/// <summary>
/// Each fit and each pass over the reads leaves large arrays behind, which the runtime would let grow to the size of
/// all that is held before it freed them.
/// </summary>
internal static class Garbage
{
    // The allowance grows with the heap, so that a program with much else in memory is seldom stopped.
    private const double AllowedShare = 0.1;
    private const long AllowedBytes = 24 << 20;

    /// <param name="released">About how many bytes that outlived the last collection are garbage now.</param>
    public static void CollectIfMuch(long released = 0)
    {
        var last = GC.GetGCMemoryInfo(GCKind.FullBlocking);
        long held = last.HeapSizeBytes - last.FragmentedBytes - released;
        if (GC.GetTotalMemory(forceFullCollection: false) - held > AllowedBytes + AllowedShare * held)
            GC.Collect();
    }
}
