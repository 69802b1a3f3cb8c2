using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Haplotint.Benchmarks;
using Perfolizer.Horology;

// In this process, because the kernels take microseconds and a generated project would take longer to build.
var config = DefaultConfig.Instance
    .AddJob(Job.ShortRun.WithIterationTime(TimeInterval.FromMilliseconds(150)).WithIterationCount(5)
        .WithToolchain(InProcessEmitToolchain.Instance))
    .WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
BenchmarkRunner.Run<KernelBenchmarks>(config, args);
