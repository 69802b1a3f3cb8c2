using System.IO.Compression;

namespace Haplotint.Formats;

/// <summary>Decompresses gzip or bgzip, and throws <see cref="InvalidDataException"/> if it was cut short.</summary>
/// <remarks>
/// GZipStream takes a cut for the end unless a switch is set for the whole process, which a library must not do.
/// So one more gzip member is fed in after the file: its text comes out only if all members before it were whole.
/// </remarks>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly MarkedSource source;
    private readonly GZipStream gzip;
    private MemoryStream? rest;

    public WholeGzipStream(PeekedStream compressed)
        : base(FileAccess.Read)
    {
        source = new MarkedSource(compressed);
        gzip = new GZipStream(source, CompressionMode.Decompress);
    }

    /// <summary>The empty block that ends every whole bgzip file.</summary>
    private static ReadOnlySpan<byte> BgzfEnd =>
        [31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0, 27, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    private static ReadOnlySpan<byte> Mark => "\0end\0"u8;

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [31, 139, ..];

    public static bool IsBgzf(ReadOnlySpan<byte> head) =>
        head is [31, 139, 8, 4, _, _, _, _, _, _, _, _, (byte)'B', (byte)'C', ..];

    public override int Read(Span<byte> buffer)
    {
        if (rest is not null || buffer.IsEmpty)
            return rest?.Read(buffer) ?? 0;
        int count = gzip.Read(buffer);
        if (count > 0 && !source.Ended)
            return count;

        // Nothing decoded after the file's end is passed on unchecked: from a cut file it would be garbage.
        var last = new MemoryStream();
        last.Write(buffer[..count]);
        gzip.CopyTo(last);
        if (!last.GetBuffer().AsSpan(0, (int)last.Length).EndsWith(Mark) || source.LacksBgzfEnd)
            throw new InvalidDataException();
        rest = new MemoryStream(last.GetBuffer(), 0, (int)last.Length - Mark.Length);
        return rest.Read(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class MarkedSource(PeekedStream file) : ForwardStream(FileAccess.Read)
    {
        private readonly byte[] tail = new byte[BgzfEnd.Length];
        private MemoryStream? mark;

        public bool Ended => mark is not null;

        public bool LacksBgzfEnd => IsBgzf(file.Head) && !BgzfEnd.SequenceEqual(tail);

        public override int Read(Span<byte> buffer)
        {
            int count = Ended ? 0 : file.Read(buffer);
            if (count == 0)
                return (mark ??= CompressedMark()).Read(buffer);
            int fresh = Math.Min(count, tail.Length);
            tail.AsSpan(fresh).CopyTo(tail);
            buffer[(count - fresh)..count].CopyTo(tail.AsSpan(tail.Length - fresh));
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }

        private static MemoryStream CompressedMark()
        {
            var member = new MemoryStream();
            using (var writer = new GZipStream(member, CompressionLevel.NoCompression, leaveOpen: true))
                writer.Write(Mark);
            member.Position = 0;
            return member;
        }
    }
}
