using System.Buffers;
using System.Runtime.InteropServices;
using Haplotint.Formats;
using Microsoft.Win32.SafeHandles;

namespace Haplotint.Strains;

/// <summary>
/// The reads of one segment, whole and with mates side by side, for the many passes that realign them. Past a fixed
/// size they go to a temporary file, so that memory hardly grows with depth.
/// </summary>
internal sealed class ReadStore(ScratchFolder scratch, long memoryBytes = ReadStore.DefaultMemoryBytes) : IDisposable
{
    public const int QualityLevels = 64;
    public const long DefaultMemoryBytes = 20 << 20;
    private const int BatchBytes = 1 << 18;

    // Qualities are judged on every so many bases.
    private const int QualityStride = 17;

    // A base is good from this quality on, or from a lower one if otherwise more than this share would not be.
    private const int GoodQuality = 20;
    private const double MostPoorShare = 0.2;

    private readonly List<Batch> batches = [];
    private readonly List<long[]> qualityCounts = [];
    private readonly ArrayBufferWriter<byte> open = new();
    private SafeFileHandle? spill;
    private long storedBytes;
    private long spilledBytes;
    private int openReads;
    private int closedFragments;

    public delegate void BatchJob(int batch, ReadBatch reads);

    public NameList Names { get; } = new();

    /// <summary>Each fragment's <see cref="ReadHeader.Key"/>.</summary>
    public List<uint> Keys { get; } = [];

    public int FragmentCount => Keys.Count;

    public int BatchCount => batches.Count;

    public long BaseCount { get; private set; }

    /// <summary>For each kind of read, the lowest stored byte that is a base of good quality.</summary>
    public int[] GoodFrom { get; private set; } = [];

    public int ReadsIn(int batch) => batches[batch].Reads;

    /// <summary>Adds one read or two mates, each as a header and its bases.</summary>
    public void Add(ReadOnlySpan<byte> name, ReadOnlySpan<byte> read, ReadOnlySpan<byte> mate = default)
    {
        Names.Add(name);
        Keys.Add(MemoryMarshal.Read<ReadHeader>(read).Key);
        Append(read, isMate: false);
        if (!mate.IsEmpty)
            Append(mate, isMate: true);
        if (open.WrittenCount >= BatchBytes)
            CloseBatch();
    }

    /// <summary>Ends the adding of reads.</summary>
    public void Seal()
    {
        if (openReads > 0)
            CloseBatch();
        GoodFrom = [.. qualityCounts.Select(counts => LowestGoodQuality(counts) << 2)];
    }

    public void ForEachBatch(RunContext context, BatchJob job) => context.For(batches.Count, b =>
    {
        var batch = batches[b];
        if (batch.Bytes is not null)
        {
            job(b, new ReadBatch(batch.Bytes, batch.FirstFragment));
            return;
        }
        byte[] buffer = ArrayPool<byte>.Shared.Rent(batch.Length);
        ReadBack(buffer.AsSpan(0, batch.Length), batch.Offset);
        job(b, new ReadBatch(buffer.AsSpan(0, batch.Length), batch.FirstFragment));
        ArrayPool<byte>.Shared.Return(buffer);
    });

    public void Dispose() => spill?.Dispose();

    private static int LowestGoodQuality(long[] counts)
    {
        long allowed = (long)(MostPoorShare * counts.Sum()), poor = counts[0];
        int quality = 1;
        while (quality < GoodQuality && (poor += counts[quality]) <= allowed)
            quality++;
        return quality;
    }

    private void Append(ReadOnlySpan<byte> read, bool isMate)
    {
        var header = MemoryMarshal.Read<ReadHeader>(read) with { IsMate = isMate };
        var target = open.GetSpan(read.Length);
        read.CopyTo(target);
        MemoryMarshal.Write(target, in header);
        open.Advance(read.Length);
        openReads++;
        BaseCount += header.Length;

        while (qualityCounts.Count <= header.Kind)
            qualityCounts.Add(new long[QualityLevels]);
        long[] counts = qualityCounts[header.Kind];
        for (int i = ReadHeader.Size + (int)(header.Key % QualityStride); i < read.Length; i += QualityStride)
            counts[read[i] >> 2]++;
    }

    private void CloseBatch()
    {
        var bytes = open.WrittenSpan;
        bool fits = (storedBytes += bytes.Length) <= memoryBytes;
        batches.Add(new Batch(fits ? bytes.ToArray() : null, spilledBytes, bytes.Length, openReads, closedFragments));
        if (!fits)
            spilledBytes += scratch.Guarded(Spill);
        (openReads, closedFragments) = (0, FragmentCount);
        open.ResetWrittenCount();
    }

    private int Spill()
    {
        spill ??= File.OpenHandle(
            scratch.NewPath(), FileMode.Create, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        RandomAccess.Write(spill, open.WrittenSpan, spilledBytes);
        return open.WrittenCount;
    }

    private void ReadBack(Span<byte> bytes, long offset)
    {
        try
        {
            for (int got; !bytes.IsEmpty; bytes = bytes[got..], offset += got)
            {
                if ((got = RandomAccess.Read(spill!, bytes, offset)) == 0)
                    throw new EndOfStreamException();
            }
        }
        catch (Exception e) when (FileSystem.IsFault(e))
        {
            throw FileSystem.CannotRead(scratch.Name, e);
        }
    }

    private sealed record Batch(byte[]? Bytes, long Offset, int Length, int Reads, int FirstFragment);
}
