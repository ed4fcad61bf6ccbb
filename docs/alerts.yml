# SPDX-License-Identifier: GPL-2.0
#
# Example alert rules for Prometheus. Change the times to suit your router.

groups:
  - name: stridefib
    rules:
      - alert: StridefibMetricsAreStale
        expr: time() - node_textfile_mtime_seconds{file=~"(.*/)?stridefib.prom"} > 300
        annotations:
          summary: The metrics are not being written, so the other alerts cannot fire.

      - alert: StridefibBlockListIsDetached
        expr: >
          stridefib_block_list == 1
          and stridefib_attached_to_all_devices + stridefib_attached_devices == 0
        for: 5m
        annotations:
          summary: The block list {{ $labels.table }} blocks nothing, as it is not attached.

      - alert: StridefibBlockListIsOld
        expr: stridefib_load_age_seconds > 2 * 86400 and stridefib_block_list == 1
        annotations:
          summary: The block list {{ $labels.table }} has not been loaded for two days.

      - alert: StridefibRoutesAreDead
        expr: stridefib_dead_routes > 0
        for: 10m
        annotations:
          summary: The table {{ $labels.table }} has dead routes; "stridefib nexthops" says whose.

      - alert: StridefibIsBehind
        expr: stridefib_follow_in_step == 0
        for: 5m
        annotations:
          summary: The table {{ $labels.table }} is behind the kernel's, which routes meanwhile.

      - alert: StridefibXdpIsHeldBack
        expr: >
          stridefib_xdp_obstacle
          and on (instance, table) stridefib_xdp_devices > stridefib_xdp_bypassing_devices
        for: 15m
        annotations:
          summary: XDP passes frames to the stack, for {{ $labels.kind }} at {{ $labels.hook }}.

      - alert: StridefibSourceChecksFail
        expr: rate(stridefib_bad_source_packets_total[5m]) > 100
        for: 15m
        annotations:
          summary: Many packets fail rp_filter, which may mean an asymmetric route.

      - alert: StridefibShadowDiffers
        expr: increase(stridefib_differed_packets_total[1h]) > 0
        annotations:
          summary: In shadow, the table {{ $labels.table }} and the kernel have disagreed.

      - alert: StridefibFeedIsDown
        expr: stridefib_feed_established == 0
        for: 10m
        annotations:
          summary: The table {{ $labels.table }} gets no news from the BGP daemon, and forwards by old routes.
