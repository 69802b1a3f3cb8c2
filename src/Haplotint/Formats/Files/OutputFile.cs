using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Haplotint.Formats;

/// <summary>The reader of an output pipe has gone, as <c>head</c> does. The run should stop quietly.</summary>
internal sealed class OutputClosedException() : IOException("the output pipe was closed");

/// <summary>One file of an <see cref="OutputSet"/>: a buffered stream whose errors name the file.</summary>
internal sealed class OutputFile : ForwardStream
{
    public const int BrokenPipe = 32;

    private const int BufferSize = 1 << 16;

    private readonly FileStream file;
    private readonly byte[] pending = new byte[BufferSize];
    private int pendingCount;
    private StreamWriter? text;

    /// <summary>Opens the output. Only an <see cref="OutputSet"/> calls this.</summary>
    public OutputFile(string path)
        : base(FileAccess.Write)
    {
        Path = path;
        bool standard = path is FileSystem.Standard or "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1";
        bool descriptor = path == "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal);
        if (standard)
        {
            file = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        }
        else if (descriptor || FileSystem.IsStream(path))
        {
            file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        else
        {
            Target = FileSystem.FollowLinks(path);
            string name = $".haplotint-{System.IO.Path.GetRandomFileName()}.tmp";
            Draft = System.IO.Path.Join(System.IO.Path.GetDirectoryName(Target), name);
            file = CreateDraft(Draft, Target);
        }
    }

    /// <summary>The path as the user gave it.</summary>
    public string Path { get; }

    /// <summary>The file that is written until the set is committed; null for a pipe or a device.</summary>
    public string? Draft { get; }

    /// <summary>The file that the draft replaces: where a link points, so that the link survives.</summary>
    public string? Target { get; }

    /// <summary>For UTF-8 text with LF line ends. It needs no disposing, and must not be mixed with Write.</summary>
    public TextWriter Text => text ??= new StreamWriter(this, new UTF8Encoding(false), leaveOpen: true)
    {
        NewLine = "\n",
    };

    /// <summary>For a native writer, which takes the place of this stream.</summary>
    public SafeFileHandle Handle => file.SafeFileHandle;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (buffer.Length > BufferSize - pendingCount)
            Flush();
        if (buffer.Length > BufferSize)
        {
            WriteThrough(buffer);
            return;
        }
        buffer.CopyTo(pending.AsSpan(pendingCount));
        pendingCount += buffer.Length;
    }

    public override void Flush()
    {
        int count = pendingCount;
        pendingCount = 0;
        WriteThrough(pending.AsSpan(0, count));
    }

    /// <summary>Writes all that is pending. A quota or a network disk may refuse it only now.</summary>
    public void Finish()
    {
        text?.Flush();
        Flush();
        try
        {
            file.Flush(flushToDisk: Draft is not null);
        }
        catch (IOException e)
        {
            throw Fault(Path, e);
        }
    }

    public void Release() => file.Dispose();

    public static bool IsFault(Exception e) => FileSystem.IsFault(e) || e is ArgumentOutOfRangeException;

    public static Exception Fault(string path, Exception cause) => cause.HResult == BrokenPipe
        ? new OutputClosedException()
        : new HaplotintException(
            $"cannot write {(path == FileSystem.Standard ? "standard output" : path)}: {FileSystem.Describe(cause)}.",
            cause);

    private static FileStream CreateDraft(string draft, string target)
    {
        bool replaces = File.Exists(target);
        // A rename would replace a file that its owner has made read-only.
        if (replaces)
            File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
            BufferSize = 0,
        };
        // Genotypes that were kept private stay so.
        if (replaces && !OperatingSystem.IsWindows())
            options.UnixCreateMode = File.GetUnixFileMode(target);
        return new FileStream(draft, options);
    }

    private void WriteThrough(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;
        try
        {
            file.Write(bytes);
            // Asking for the handle moves the descriptor's own offset, which the shell's next command writes at.
            if (Draft is null)
                _ = file.SafeFileHandle;
        }
        catch (Exception e) when (IsFault(e))
        {
            throw Fault(Path, e);
        }
    }
}
